field_id:
  - Lantern Events
  - null
  - page_views
  - device
  - kind
has_more_values: false
values:
  - desktop
  - phone
  - null
