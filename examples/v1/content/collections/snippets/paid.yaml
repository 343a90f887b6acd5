name: Paid
entity_id: wlH8odvw9oj3rwHAayeUk
created_at: '2026-06-01T09:00:00Z'
content: o.status IN (2, 3)
creator_id: analytics@example.com
template_tags: {}
serdes/meta:
- id: wlH8odvw9oj3rwHAayeUk
  label: paid
  model: NativeQuerySnippet
