name: Valid orders
description: Orders that were not cancelled.
entity_id: udrt2Ab903AuPd3TvnxfK
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
display: table
collection_id: RrKoNiDkTtOUdkcndspXA
parameters: []
parameter_mappings: []
dataset_query:
  database: Lantern Shop
  stages:
  - filters:
    - - segment
      - {}
      - wKs8BwTG9gedNNO1Rhnlf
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
- id: udrt2Ab903AuPd3TvnxfK
  label: valid_orders
  model: Card
type: model
