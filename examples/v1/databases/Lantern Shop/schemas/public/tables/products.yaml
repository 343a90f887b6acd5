name: products
schema: public
description: Teas and teaware on sale.
db_id: Lantern Shop
fields:
  - name: id
    base_type: type/Integer
    database_type: int4
    semantic_type: type/PK
  - name: title
    base_type: type/Text
    database_type: varchar
    semantic_type: type/Title
  - name: category
    base_type: type/Text
    database_type: varchar
    semantic_type: type/Category
  - name: price
    base_type: type/Decimal
    database_type: numeric
    semantic_type: type/Price
