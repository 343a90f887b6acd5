name: orders
schema: public
description: |-
  One row for each order.
  Cancelled orders stay, with status 4.
db_id: Lantern Shop
fields:
  - name: id
    base_type: type/Integer
    database_type: int4
    semantic_type: type/PK
  - name: customer_id
    base_type: type/Integer
    database_type: int4
    semantic_type: type/FK
    fk_target_field_id:
      - Lantern Shop
      - public
      - customers
      - id
  - name: product_id
    base_type: type/Integer
    database_type: int4
    semantic_type: type/FK
    fk_target_field_id:
      - Lantern Shop
      - public
      - products
      - id
  - name: status
    base_type: type/Integer
    database_type: int4
    semantic_type: type/Category
  - name: total
    description: What the customer paid, in euros.
    base_type: type/Decimal
    database_type: numeric
    semantic_type: type/Income
  - name: discount
    base_type: type/Decimal
    database_type: numeric
    semantic_type: type/Discount
  - name: ordered_at
    base_type: type/DateTimeWithLocalTZ
    database_type: timestamptz
    semantic_type: type/CreationTimestamp
  - name: delivery
    base_type: type/JSON
    database_type: jsonb
  - name: delivery → carrier
    base_type: type/Text
    database_type: varchar
    nfc_path:
      - delivery
      - carrier
