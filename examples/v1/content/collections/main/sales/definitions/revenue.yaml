name: Revenue
entity_id: mjxdkr4I8ZVogL98XcsCg
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
display: scalar
collection_id: RrKoNiDkTtOUdkcndspXA
parameters: []
parameter_mappings: []
dataset_query:
  database: Lantern Shop
  stages:
  - aggregation:
    - - sum
      - {}
      - - field
        - {}
        - - Lantern Shop
          - public
          - orders
          - total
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
- id: mjxdkr4I8ZVogL98XcsCg
  label: revenue
  model: Card
type: metric
