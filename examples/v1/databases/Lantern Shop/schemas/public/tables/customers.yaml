name: customers
schema: public
description: People and cafés that buy our tea.
db_id: Lantern Shop
fields:
  - name: id
    base_type: type/Integer
    database_type: int4
    semantic_type: type/PK
  - name: name
    base_type: type/Text
    database_type: varchar
    semantic_type: type/Name
  - name: country
    description: 'ISO 3166 code: NO is Norway.'
    base_type: type/Text
    database_type: varchar
    semantic_type: type/Country
  - name: signed_up_at
    base_type: type/DateTimeWithLocalTZ
    database_type: timestamptz
    semantic_type: type/JoinTimestamp
