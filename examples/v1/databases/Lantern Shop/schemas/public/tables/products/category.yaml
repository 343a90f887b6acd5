field_id:
  - Lantern Shop
  - public
  - products
  - category
has_more_values: false
values:
  - Black
  - Green
  - Oolong
  - Teaware
