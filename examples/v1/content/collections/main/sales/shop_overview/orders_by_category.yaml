name: Orders by category
entity_id: 6le7NjjaCc4AkIq7TR9h8
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
display: bar
collection_id: TUAnb9tw0J42y0wx7ZBTR
parameters: []
parameter_mappings: []
dataset_query:
  database: Lantern Shop
  stages:
  - aggregation:
    - - count
      - {}
    breakout:
    - - field
      - source-field:
        - Lantern Shop
        - public
        - orders
        - product_id
      - - Lantern Shop
        - public
        - products
        - category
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
- id: 6le7NjjaCc4AkIq7TR9h8
  label: orders_by_category
  model: Card
dashboard_id: MiylIHPuEjgpGmEcmML2M
type: question
