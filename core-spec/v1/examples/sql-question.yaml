# A SQL question with a field filter and a variable. Save it in any folder under collections/.
# Give it a new entity_id, here and in serdes/meta, and each template tag a new UUID.
name: Revenue by status
entity_id: ExampleSqlQuestion001
type: question
creator_id: analytics@example.com
collection_id: null
display: bar
dataset_query:
  lib/type: mbql/query
  database: Lantern Shop
  stages:
    - lib/type: mbql.stage/native
      # A field filter is a whole condition. A part in [[ ]] is left out while its variable has no value.
      native: |-
        SELECT o.status, sum(o.total) AS revenue
        FROM orders o
        WHERE {{period}}
          [[AND o.total >= {{minimum}}]]
        GROUP BY o.status
      template-tags:
        period:
          id: 7d1f3c52-8a64-4b0e-9c27-5e3b6a91d4f8
          name: period
          display-name: Period
          type: dimension
          dimension: [field, {}, [Lantern Shop, public, orders, ordered_at]]
          widget-type: date/all-options
          # Needed where the SQL gives the field's table another name.
          alias: o.ordered_at
        minimum:
          id: 2b9e6f04-51c3-4d7a-8f12-c04a7e85b3d6
          name: minimum
          display-name: Minimum
          type: number
visualization_settings:
  graph.dimensions: [status]
  graph.metrics: [revenue]
serdes/meta:
  - id: ExampleSqlQuestion001
    model: Card
