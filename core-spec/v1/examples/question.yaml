# A question of the query builder. Save it in any folder under collections/.
# Give it a new entity_id, here and in serdes/meta, and use your own database, tables and fields.
name: Green tea orders by month
entity_id: ExampleQuestion000001
type: question
creator_id: analytics@example.com
# The entity_id of a collection, or null for the root.
collection_id: null
display: line
dataset_query:
  lib/type: mbql/query
  database: Lantern Shop
  stages:
    - lib/type: mbql.stage/mbql
      # A table is [database, schema, table]. A field adds its own name.
      source-table: [Lantern Shop, public, orders]
      # A clause is [operator, options, arguments...].
      filters:
        - - "="
          - {}
          # source-field is the foreign key that leads to a field of another table.
          - - field
            - source-field: [Lantern Shop, public, orders, product_id]
            - [Lantern Shop, public, products, category]
          - Green
      aggregation:
        - [count, {}]
      breakout:
        - [field, { temporal-unit: month }, [Lantern Shop, public, orders, ordered_at]]
# A chart names the columns of the result.
visualization_settings:
  graph.dimensions: [ordered_at]
  graph.metrics: [count]
serdes/meta:
  - id: ExampleQuestion000001
    model: Card
