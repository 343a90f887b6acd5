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
    A joined card lacks the column of the condition, which the query's own table has:
      edit:
        file: orders_by_category.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          joins:
          - alias: M
            stages: [{source-card: kd2ZlUkt1u6g2gLL0JO1N}]
            conditions: [["=", {}, [field, {}, [Lantern Shop, public, orders, id]], [field, {join-alias: M}, [Lantern Shop, public, orders, id]]]]
      says: which the question "Revenue by month" does not have
      line: conditions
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
      edit:
        - &byId { file: top_customers.yaml, replace: "c.country =", with: "c.id =" }
        - &number { file: top_customers.yaml, replace: "type: text", with: "type: number" }
      in: shop_overview.yaml
      says: takes number
      line: target
    A date filter is wired to a number:
      edit: { file: shop_overview.yaml, replace: "- ordered_at", with: "- total" }
      says: needs a date, but the column "total" is a number
      line: Lantern Shop
    The default of a date filter is in words:
      edit: { file: shop_overview.yaml, after: "type: date/all-options", add: "default: last 30 days" }
      says: cannot read as a date
      line: last 30 days
    A plain variable is wired as a dimension:
      edit: { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
      says: Start the target with "variable"
      line: target
    A field filter is wired as a variable:
      edit:
        - {
            file: top_customers.yaml,
            replace: "type: text",
            with: "type: dimension\nwidget-type: string/=\nalias: c.country\ndimension: [field, {}, [Lantern Shop, public, customers, country]]",
          }
        - { file: top_customers.yaml, replace: "c.country = {{country}}", with: "{{country}}" }
      says: Start the target with "dimension"
      line: target
      in: shop_overview.yaml
  passes:
    The filter takes numbers too:
      edit:
        - *byId
        - *number
        - { file: shop_overview.yaml, replace: "type: string/=", with: "type: number/=" }
    The default of a date filter is a period:
      edit: { file: shop_overview.yaml, after: "type: date/all-options", add: "default: past30days~" }
    The default of a date filter is an open range:
      edit: { file: shop_overview.yaml, after: "type: date/all-options", add: "default: 2025-01-01~" }
    A field filter is wired as a dimension:
      edit:
        - {
            file: top_customers.yaml,
            replace: "type: text",
            with: "type: dimension\nwidget-type: string/=\nalias: c.country\ndimension: [field, {}, [Lantern Shop, public, customers, country]]",
          }
        - { file: top_customers.yaml, replace: "c.country = {{country}}", with: "{{country}}" }
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }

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

wrong-type:
  fails:
    The sum of a text:
      edit:
        file: orders_by_category.yaml
        after: "- - count\n  - {}"
        add: "- [sum, {}, [field, {}, [Lantern Shop, public, orders, delivery → carrier]]]"
      says: "(text), but that needs a number"
      line: "sum"
    The average of a date:
      edit:
        file: orders_by_category.yaml
        after: "- - count\n  - {}"
        add: "- [avg, {}, [field, {}, [Lantern Shop, public, orders, ordered_at]]]"
      says: '"avg" on the column "ordered_at"'
      line: "avg"
    A date is compared with a number:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [[">", {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], 5]]'
      says: 'compares the column "ordered_at" (a date) with 5'
      line: "filters"
    A number is compared with a word:
      also: unlisted-value
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [["=", {}, [field, {}, [Lantern Shop, public, orders, status]], paid]]'
      says: 'with "paid"'
      line: "filters"
    Not even MySQL reads a word as a number:
      given: { file: Lantern Shop.yaml, replace: postgres, with: mysql }
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [["=", {}, [field, {}, [Lantern Shop, public, orders, total]], much]]'
      says: 'with "much"'
      line: "filters"
    Postgres compares a text with a number:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [["=", {}, [field, {}, [Lantern Shop, public, orders, delivery → carrier]], [field, {}, [Lantern Shop, public, orders, total]]]]'
      says: '(text) with the column "total"'
      line: "filters"
    A number stands for a condition:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: "filters: [[field, {}, [Lantern Shop, public, orders, total]]]"
      says: "needs a condition"
      line: "filters"
    A formula has the wrong result:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [[contains, {}, ["*", {}, [field, {}, [Lantern Shop, public, orders, total]], 2], "1"]]'
      says: "a formula that gives a number"
      line: "filters"
    A number is grouped by month:
      edit: { file: revenue_by_month.yaml, replace: "- ordered_at", with: "- total" }
      says: takes the month of the column "total"
      line: field
    A text is joined to a date:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: |
          joins:
          - alias: C
            stages: [{source-table: [Lantern Shop, public, customers]}]
            conditions: [["=", {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], [field, {join-alias: C}, [Lantern Shop, public, customers, name]]]]
      says: The join "C" compares
      line: conditions
    A column that a card passes on keeps its type:
      edit: { file: large_orders.yaml, replace: "- total", with: "- ordered_at" }
      says: (a date) with 100
      line: "100"
    A column becomes text, and its sum no longer runs:
      since: true
      given:
        [
          { file: large_orders.yaml, replace: "- total", with: "- id" },
          { file: top_customers.yaml, replace: "o.total - ", with: "" },
        ]
      edit:
        {
          file: orders.yaml,
          replace: "base_type: type/Decimal\ndatabase_type: numeric",
          with: "base_type: type/Text\ndatabase_type: varchar",
        }
      in: revenue.yaml
      says: uses "sum" on
      line: field
    A number has a currency:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: 'filters: [[">", {}, [field, {}, [Lantern Shop, public, orders, total]], 100 EUR]]',
        }
      says: Write a bare number
      line: filters
    A date has its day first:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: 'filters: [[">", {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], 31/12/2025]]',
        }
      says: Write a date as 2025-12-31
      line: filters
  passes:
    A decimal becomes a float:
      since: true
      edit:
        {
          file: orders.yaml,
          replace: "base_type: type/Decimal\ndatabase_type: numeric",
          with: "base_type: type/Float\ndatabase_type: float8",
        }
    A type is not known:
      edit:
        {
          file: orders.yaml,
          replace: "base_type: type/Decimal\ndatabase_type: numeric",
          with: "base_type: type/*\ndatabase_type: hugeint",
        }
    A coercion makes a number a date:
      edit:
        {
          file: orders.yaml,
          replace: "base_type: type/DateTimeWithLocalTZ",
          with: "base_type: type/BigInteger\neffective_type: type/Instant",
        }
    MySQL converts a text to compare it with a number:
      edit:
        - { file: Lantern Shop.yaml, replace: postgres, with: mysql }
        - {
            file: revenue.yaml,
            after: "lib/type: mbql.stage/mbql",
            add: 'filters: [["=", {}, [field, {}, [Lantern Shop, public, orders, delivery → carrier]], [field, {}, [Lantern Shop, public, orders, total]]]]',
          }
    The maximum of a date:
      edit:
        file: orders_by_category.yaml
        after: "- - count\n  - {}"
        add: "- [max, {}, [field, {}, [Lantern Shop, public, orders, ordered_at]]]"
    A date and a number are written as text:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [[">", {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], "2026-01-01"], ["=", {}, [field, {}, [Lantern Shop, public, orders, total]], "5"]]'
    A day of the week is a number:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [["=", {}, [field, {temporal-unit: day-of-week}, [Lantern Shop, public, orders, ordered_at]], 1]]'
    An interval is added to a date:
      edit:
        file: revenue.yaml
        after: "lib/type: mbql.stage/mbql"
        add: 'filters: [[">", {}, ["+", {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], [interval, {}, 1, day]], [now, {}]]]'
    A number and a time with its zone are written as text:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: 'filters: [[">", {}, [field, {}, [Lantern Shop, public, orders, total]], "-1.5e2"], [">", {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], "2025-12-31T10:00:00.5+01:00[Europe/Paris]"]]',
        }

shifted-column:
  fails:
    The first of two sums is removed:
      since: true
      given: &twoSums
        - file: valid_orders.yaml
          after: "lib/type: mbql.stage/mbql"
          add: |
            aggregation:
            - [sum, {}, [field, {}, [Lantern Shop, public, orders, total]]]
            - [sum, {}, [field, {}, [Lantern Shop, public, orders, discount]]]
        - { file: large_orders.yaml, replace: "- total", with: "- sum" }
      edit:
        {
          file: valid_orders.yaml,
          replace: "- [sum, {}, [field, {}, [Lantern Shop, public, orders, total]]]",
          with: "",
        }
      in: large_orders.yaml
      says: was sum(Lantern Shop.public.orders.total) and is now sum(Lantern Shop.public.orders.discount)
      line: "- sum"
  passes:
    The second of two sums is removed, and nothing uses it:
      since: true
      given: *twoSums
      edit:
        {
          file: valid_orders.yaml,
          replace: "- [sum, {}, [field, {}, [Lantern Shop, public, orders, discount]]]",
          with: "",
        }
    A sum gets another formula on purpose:
      since: true
      given: *twoSums
      edit: { file: valid_orders.yaml, replace: "orders, total]", with: "orders, status]" }
