name: page_views
description: What visitors look at in the web shop.
db_id: Lantern Events
fields:
  - name: _id
    base_type: type/MongoBSONID
    database_type: objectId
    semantic_type: type/PK
  - name: seen_at
    base_type: type/Integer
    database_type: long
    effective_type: type/Instant
    coercion_strategy: Coercion/UNIXSeconds->DateTime
  - name: device
    base_type: type/Dictionary
    database_type: object
  - name: kind
    base_type: type/Text
    database_type: string
    semantic_type: type/Category
    nfc_path:
      - device
      - kind
    parent_id:
      - Lantern Events
      - null
      - page_views
      - device
