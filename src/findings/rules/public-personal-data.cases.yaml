public-personal-data:
  fails:
    Public SQL selects the names of customers:
      edit:
        - { file: top_customers.yaml, add: "public_uuid: hunter2" }
      says: "public.customers.name holds names of people"
      line: "public_uuid"
    A tile of an embedded dashboard shows them:
      edit:
        - { file: shop_overview.yaml, add: "enable_embedding: true" }
      says: 'embed of this dashboard through the question "Top customers"'
      line: "enable_embedding"
    A public document shows them:
      edit:
        - { file: quarterly_review.yaml, replace: "kd2ZlUkt1u6g2gLL0JO1N", with: "gGSE2ZQM7kq5J6WoBp37m" }
        - { file: quarterly_review.yaml, add: "public_uuid: hunter2" }
      says: "public.customers.name holds names of people"
      line: "public_uuid"
    They come through a model:
      edit:
        - file: content/collections/main/sales/people.yaml
          create: |
            name: People
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: model
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-card: 0zzzzzzzzzzzzzzzzzzz2}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: "public.customers.name holds names of people"
      line: "public_uuid"
    They come through a join:
      edit:
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, orders], joins: [{lib/type: mbql/join, alias: C, fields: all, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}], conditions: [['=', {}, [field, {}, [Lantern Shop, public, orders, customer_id]], [field, {join-alias: C}, [Lantern Shop, public, customers, id]]]]}]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: "public.customers.name holds names of people"
      line: "public_uuid"
    SQL changes them in a subquery:
      edit:
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT x FROM (SELECT upper(name) AS x FROM customers) c"}}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: "public.customers.name holds names of people"
      line: "public_uuid"
    The largest name is a name:
      edit:
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers], aggregation: [[max, {}, [field, {}, [Lantern Shop, public, customers, name]]]]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: "public.customers.name holds names of people"
      line: "public_uuid"
    An email address is personal in any table:
      edit:
        - { file: products.yaml, replace: "type/Title", with: "type/Email" }
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, products]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: "holds email addresses"
      line: "public_uuid"
    A model says that its column is an email address:
      edit:
        - file: content/collections/main/sales/people.yaml
          create: |
            name: People
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: model
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT title FROM products"}}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
            result_metadata: [{name: title, display_name: Title, base_type: type/Text, semantic_type: type/Email}]
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-card: 0zzzzzzzzzzzzzzzzzzz2}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: '"title" of the model "People"'
      line: "public_uuid"
    A query lists a sensitive column:
      edit:
        - { file: tables/orders.yaml, after: "name: discount", add: "  visibility_type: sensitive" }
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, orders], fields: [[field, {}, [Lantern Shop, public, orders, discount]]]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: "public.orders.discount is marked as sensitive"
      line: "public_uuid"
    A star in SQL returns a sensitive column:
      edit:
        - { file: tables/orders.yaml, after: "name: discount", add: "  visibility_type: sensitive" }
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT * FROM orders"}}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
      says: "public.orders.discount is marked as sensitive"
      line: "public_uuid"
    A foreign key is displayed as the customer's name:
      edit:
        - file: tables/orders.yaml
          after: "name: customer_id"
          add: "  dimensions: [{human_readable_field_id: [Lantern Shop, public, customers, name]}]"
        - { file: large_orders.yaml, add: "public_uuid: hunter2" }
      says: public.customers.name holds names of people
      line: public_uuid
  passes:
    A query of the whole table leaves a sensitive column out:
      edit:
        - { file: tables/orders.yaml, after: "name: discount", add: "  visibility_type: sensitive" }
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, orders]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
    It also does where only the content marks the column:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/customers/fields/name___fieldusersettings.yaml
          create: |
            visibility_type: sensitive
            serdes/meta:
            - {id: Lantern Shop, model: Database}
            - {id: public, model: Schema}
            - {id: customers, model: Table}
            - {id: name, model: Field}
            - {id: '1', model: FieldUserSettings}
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
    The names are only filtered on and counted:
      edit:
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers], filters: [[not-null, {}, [field, {}, [Lantern Shop, public, customers, name]]]], aggregation: [[distinct, {}, [field, {}, [Lantern Shop, public, customers, name]]]]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
    SQL only counts and tests them:
      edit:
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT count(DISTINCT name) AS n, sum(CASE WHEN name LIKE 'A%' THEN 1 END) AS a FROM customers WHERE name <> ''"}}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
    The question takes another column of the model:
      edit:
        - file: content/collections/main/sales/people.yaml
          create: |
            name: People
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: model
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-card: 0zzzzzzzzzzzzzzzzzzz2, fields: [[field, {base-type: type/Text}, country]]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
    The join brings no columns:
      edit:
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, orders], joins: [{lib/type: mbql/join, alias: C, fields: none, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}], conditions: [['=', {}, [field, {}, [Lantern Shop, public, orders, customer_id]], [field, {join-alias: C}, [Lantern Shop, public, customers, id]]]]}]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
    The name is that of a product:
      edit:
        - { file: products.yaml, replace: "type/Title", with: "type/Name" }
        - file: content/collections/main/sales/shared.yaml
          create: |
            name: Shared
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, products]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
            public_uuid: hunter2
    The public dashboard is archived:
      edit: { file: shop_overview.yaml, add: "public_uuid: hunter2\narchived: true" }
    A public document only links to the dashboard:
      edit:
        - { file: quarterly_review.yaml, add: "public_uuid: hunter2" }
