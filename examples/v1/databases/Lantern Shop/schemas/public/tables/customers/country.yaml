field_id:
  - Lantern Shop
  - public
  - customers
  - country
has_more_values: true
values:
  - DE
  - FR
  - JP
  - 'NO'
