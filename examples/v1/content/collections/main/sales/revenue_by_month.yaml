name: Revenue by month
entity_id: kd2ZlUkt1u6g2gLL0JO1N
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
display: line
collection_id: TUAnb9tw0J42y0wx7ZBTR
parameters: []
parameter_mappings: []
dataset_query:
  database: Lantern Shop
  stages:
  - aggregation:
    - - metric
      - {}
      - mjxdkr4I8ZVogL98XcsCg
    breakout:
    - - field
      - temporal-unit: month
      - - Lantern Shop
        - public
        - orders
        - ordered_at
    source-table:
    - Lantern Shop
    - public
    - orders
    lib/type: mbql.stage/mbql
  lib/type: mbql/query
visualization_settings:
  column_settings: null
card_schema: 23
serdes/meta:
- id: kd2ZlUkt1u6g2gLL0JO1N
  label: revenue_by_month
  model: Card
type: question
