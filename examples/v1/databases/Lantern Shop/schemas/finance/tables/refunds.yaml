name: refunds
schema: finance
db_id: Lantern Shop
fields:
  - name: id
    base_type: type/Integer
    database_type: int4
    semantic_type: type/PK
  - name: order_id
    base_type: type/Integer
    database_type: int4
    semantic_type: type/FK
    fk_target_field_id:
      - Lantern Shop
      - public
      - orders
      - id
  - name: amount
    base_type: type/Decimal
    database_type: numeric
