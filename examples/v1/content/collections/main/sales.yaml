name: Sales
description: What we sell, and to whom.
entity_id: TUAnb9tw0J42y0wx7ZBTR
slug: sales
created_at: '2026-06-01T09:00:00Z'
serdes/meta:
- id: TUAnb9tw0J42y0wx7ZBTR
  label: sales
  model: Collection
