name: Top customers
entity_id: gGSE2ZQM7kq5J6WoBp37m
created_at: '2026-06-01T09:00:00Z'
creator_id: analytics@example.com
display: row
collection_id: TUAnb9tw0J42y0wx7ZBTR
parameters: []
parameter_mappings: []
dataset_query:
  database: Lantern Shop
  stages:
  - native: |-
      SELECT c.name, sum(o.total - o.discount) AS spent
      FROM orders o
      JOIN customers c ON c.id = o.customer_id
      WHERE {{snippet: Paid}}
        [[AND c.country = {{country}}]]
      GROUP BY c.name
      ORDER BY spent DESC
      LIMIT 10
    template-tags:
      country:
        display-name: Country
        id: 4a8a08f0-9d37-4737-a564-9038408b5f33
        name: country
        type: text
      'snippet: Paid':
        display-name: 'Snippet: Paid'
        id: 03c7c0ac-e395-4801-a2db-07ae2c30f034
        name: 'snippet: Paid'
        snippet-id: wlH8odvw9oj3rwHAayeUk
        snippet-name: Paid
        type: snippet
    lib/type: mbql.stage/native
  lib/type: mbql/query
visualization_settings:
  column_settings: null
card_schema: 23
serdes/meta:
- id: gGSE2ZQM7kq5J6WoBp37m
  label: top_customers
  model: Card
type: question
