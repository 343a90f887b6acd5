unknown-column:
  fails:
    A model stops returning a column that a question filters on:
      edit:
        file: valid_orders.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          fields:
          - [field, {}, [Lantern Shop, public, orders, id]]
          - [field, {}, [Lantern Shop, public, orders, ordered_at]]
      in: large_orders.yaml
      says: '"total", which the model'
      line: "- total"
    A filter is on a table that the query does not read:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "filters: [['=', {}, [field, {}, [Lantern Shop, public, customers, country]], 'NO']]",
        }
      says: customers.country
      line: filters
    A dashboard's filter is wired to a table that the card does not read:
      edit: { file: shop_overview.yaml, replace: "- orders\n- ordered_at", with: "- customers\n- country" }
      says: The filter "Period"
      line: Lantern Shop
    A dropdown takes its values from a column that its card lacks:
      edit:
        file: shop_overview.yaml
        after: "slug: country"
        add: |
          values_source_type: card
          values_source_config:
            card_id: udrt2Ab903AuPd3TvnxfK
            value_field: [field, land, null]
      says: dropdown
      line: value_field
    A model drops a custom column, and its table's columns are not known:
      since: true
      metadata: false
      given: &gross
        - file: valid_orders.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "expressions: [[+, { lib/expression-name: gross }, [field, {}, [Lantern Shop, public, orders, total]], 1]]"
        - { file: large_orders.yaml, replace: "- total", with: "- gross" }
      edit: &net { file: valid_orders.yaml, replace: "expression-name: gross", with: "expression-name: net" }
      in: large_orders.yaml
      says: '"gross"'
      line: "- gross"
  passes:
    A model returns fewer columns, and keeps the one in use:
      edit:
        file: valid_orders.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          fields:
          - [field, {}, [Lantern Shop, public, orders, total]]
          - [field, {}, [Lantern Shop, public, orders, ordered_at]]
    Without metadata or an earlier state, the table may have the column:
      metadata: false
      given: *gross
      edit: *net

chart-column:
  fails:
    The y-axis names a column that the query does not return:
      edit:
        { file: revenue_by_month.yaml, after: "column_settings: null", add: "graph.metrics: [avg]\npie.metric: old" }
      says: y-axis
      line: graph.metrics
    A chart loses one of its two series:
      since: true
      given: &twoSeries
        - {
            file: orders_by_category.yaml,
            after: "- - count\n  - {}",
            add: "- [sum, {}, [field, {}, [Lantern Shop, public, orders, total]]]",
          }
        - { file: orders_by_category.yaml, after: "column_settings: null", add: "graph.metrics: [count, sum]" }
      edit: &average { file: orders_by_category.yaml, replace: "[sum, {}", with: "[avg, {}" }
      says: '"sum"'
      line: graph.metrics
  passes:
    A setting is left over from another kind of chart:
      edit: { file: revenue_by_month.yaml, after: "column_settings: null", add: "pie.metric: old" }
    One of two series is there, and no earlier state had the other:
      given: *twoSeries
      edit: *average

filter-type:
  fails:
    A text filter is wired to a number variable:
      edit: &number { file: top_customers.yaml, replace: "type: text", with: "type: number" }
      in: shop_overview.yaml
      says: takes number
      line: target
  passes:
    The filter takes numbers too:
      edit:
        - *number
        - { file: shop_overview.yaml, replace: "type: string/=", with: "type: number/=" }

archived-card:
  fails:
    A card on a dashboard is archived:
      edit: { file: revenue_by_month.yaml, add: "archived: true" }
      in: quarterly_review.yaml
      says: 1 other file
      line: kd2ZlUkt1u6g2gLL0JO1N
  passes:
    What uses the card is archived too:
      edit:
        - { file: revenue_by_month.yaml, add: "archived: true" }
        - { file: quarterly_review.yaml, add: "archived: true" }
        - { file: shop_overview.yaml, add: "archived: true" }
