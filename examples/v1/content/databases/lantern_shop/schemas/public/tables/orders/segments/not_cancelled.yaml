created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
definition:
  database: Lantern Shop
  stages:
  - filters:
    - - '!='
      - {}
      - - field
        - {}
        - - Lantern Shop
          - public
          - orders
          - status
      - 4
    source-table:
    - Lantern Shop
    - public
    - orders
    lib/type: mbql.stage/mbql
  lib/type: mbql/query
entity_id: wKs8BwTG9gedNNO1Rhnlf
name: Not cancelled
serdes/meta:
- id: wKs8BwTG9gedNNO1Rhnlf
  label: not_cancelled
  model: Segment
