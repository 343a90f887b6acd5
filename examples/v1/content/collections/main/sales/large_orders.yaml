name: Large orders
entity_id: RAJMdBJog5SizUqb1HVD6
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
display: table
collection_id: TUAnb9tw0J42y0wx7ZBTR
parameters: []
parameter_mappings: []
dataset_query:
  database: Lantern Shop
  stages:
  - filters:
    - - '>'
      - {}
      - - field
        - base-type: type/Decimal
        - total
      - 100
    source-card: udrt2Ab903AuPd3TvnxfK
    lib/type: mbql.stage/mbql
  lib/type: mbql/query
visualization_settings:
  column_settings:
    '["ref",["field",["Lantern Shop","public","orders","total"],null]]':
      currency: EUR
      number_style: currency
card_schema: 23
serdes/meta:
- id: RAJMdBJog5SizUqb1HVD6
  label: large_orders
  model: Card
type: question
