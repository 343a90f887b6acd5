field_id:
  - Lantern Shop
  - public
  - orders
  - status
has_more_values: false
values:
  - value: 1
    label: Placed
  - value: 2
    label: Paid
  - value: 3
    label: Shipped
  - value: 4
    label: Cancelled
