empty-chart:
  fails:
    A line chart has no grouping:
      edit: &ungroup
        file: revenue_by_month.yaml
        replace: "breakout:\n- - field\n  - temporal-unit: month\n  - - Lantern Shop\n    - public\n    - orders\n    - ordered_at"
        with: "limit: 5"
      says: The line chart has no column for the x-axis
      line: "display: line"
    Its settings name a grouping that the query lacks:
      edit:
        - *ungroup
        - { file: revenue_by_month.yaml, replace: "column_settings: null", with: "graph.dimensions: [ordered_at]" }
      says: no column for the x-axis
      line: "display: line"
    A bar chart has no summary:
      edit: { file: orders_by_category.yaml, replace: "aggregation:\n  - - count\n    - {}", with: "limit: 5" }
      says: no number to draw
      line: "display: bar"
    A trend is grouped by text:
      edit: { file: orders_by_category.yaml, replace: "display: bar", with: "display: smartscalar" }
      says: no date to compare by
      line: "display: smartscalar"
    A chart has too many columns to choose from:
      edit: &groups
        file: orders_by_category.yaml
        after: "breakout:"
        add: |
          - [field, { temporal-unit: year }, [Lantern Shop, public, orders, ordered_at]]
          - [field, { temporal-unit: month }, [Lantern Shop, public, orders, ordered_at]]
      says: Set graph.dimensions
      line: "display: bar"
    A pivot table is written in SQL:
      edit: { file: top_customers.yaml, replace: "display: row", with: "display: pivot" }
      says: needs a question of the query builder
      line: "display: pivot"
    A pivot table has no summary:
      edit: { file: large_orders.yaml, replace: "display: table", with: "display: pivot" }
      says: summarizes and groups
      line: "display: pivot"
    The y-axis has a text:
      edit:
        {
          file: orders_by_category.yaml,
          replace: "column_settings: null",
          with: "graph.dimensions: [count]\ngraph.metrics: [category]",
        }
      says: which is not a number
      line: graph.metrics
  passes:
    A number needs no grouping:
      edit: [*ungroup, { file: revenue_by_month.yaml, replace: "display: line", with: "display: gauge" }]
    The settings choose among many columns:
      edit:
        - *groups
        - { file: orders_by_category.yaml, replace: "column_settings: null", with: "graph.dimensions: [category]" }
    A trend is grouped by month:
      edit: { file: revenue_by_month.yaml, replace: "display: line", with: "display: smartscalar" }
    A pivot table summarizes:
      edit: { file: orders_by_category.yaml, replace: "display: bar", with: "display: pivot" }
    The x-axis has the text:
      edit:
        {
          file: orders_by_category.yaml,
          replace: "column_settings: null",
          with: "graph.dimensions: [category]\ngraph.metrics: [count]",
        }
