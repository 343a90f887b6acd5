name: Definitions
entity_id: RrKoNiDkTtOUdkcndspXA
slug: definitions
created_at: '2026-06-01T09:00:00Z'
parent_id: TUAnb9tw0J42y0wx7ZBTR
serdes/meta:
- id: RrKoNiDkTtOUdkcndspXA
  label: definitions
  model: Collection
