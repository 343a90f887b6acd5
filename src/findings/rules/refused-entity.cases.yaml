refused-entity:
  fails:
    A model has a variable:
      edit:
        - file: top_customers.yaml
          replace: "type: question"
          with: "type: model"
      says: "{{country}}"
      line: "country:"
    A model with an action becomes a question:
      given:
        - file: content/actions/ship.yaml
          create: |
            name: Ship
            entity_id: Ship_________________
            creator_id: analytics@example.com
            type: implicit
            model_id: udrt2Ab903AuPd3TvnxfK
            implicit: [{kind: row/update}]
            serdes/meta: [{id: Ship_________________, model: Action}]
      edit:
        - file: valid_orders.yaml
          replace: "type: model"
          with: "type: question"
      says: "must be on a model"
      line: "model_id"
      in: ship.yaml
    An archived action on a question is new to the target:
      edit:
        - file: content/actions/ship.yaml
          create: |
            name: Ship
            entity_id: Ship_________________
            creator_id: analytics@example.com
            type: implicit
            model_id: gGSE2ZQM7kq5J6WoBp37m
            implicit: [{kind: row/update}]
            archived: true
            serdes/meta: [{id: Ship_________________, model: Action}]
      says: "must be on a model"
      line: "model_id"
      against: true
    A field filter is on another database:
      edit:
        - file: content/collections/main/picked.yaml
          create: |
            name: Picked
            entity_id: Picked_______________
            creator_id: analytics@example.com
            display: table
            type: question
            visualization_settings: {}
            dataset_query:
              database: Lantern Shop
              type: native
              native:
                query: select id from orders where {{it}}
                template-tags:
                  it: {name: it, display-name: It, type: dimension, widget-type: id, dimension: [field, [Lantern Events, null, page_views, _id], null]}
            serdes/meta: [{id: Picked_______________, model: Card}]
      says: "Choose a field of Lantern Shop"
      line: "query: select"
    A model is saved in a dashboard:
      edit:
        - { file: valid_orders.yaml, replace: RrKoNiDkTtOUdkcndspXA, with: TUAnb9tw0J42y0wx7ZBTR }
        - { file: valid_orders.yaml, add: "dashboard_id: MiylIHPuEjgpGmEcmML2M" }
      says: "Only a question"
      line: "dashboard_id"
    A dashboard's own question is pinned:
      edit:
        - file: orders_by_category.yaml
          add: "collection_position: 1"
      says: "cannot be pinned"
      line: "collection_position"
    A parameter has a blank id:
      given:
        - file: large_orders.yaml
          replace: "parameters: []"
          with: "parameters:"
      edit:
        - file: large_orders.yaml
          after: "parameters:"
          add: "- {id: '', name: Size, slug: size, type: number/=}"
      says: "blank"
      line: "Size"
    A collection has a blank name:
      edit:
        - file: definitions.yaml
          replace: "name: Definitions"
          with: "name: ' '"
      says: "blank"
      line: "name:"
      tiedTo: name
    A personal collection is inside another:
      edit:
        - file: definitions.yaml
          add: "personal_owner_id: analytics@example.com"
      says: "personal collection"
      line: "parent_id"
    A segment has a limit:
      edit:
        - file: not_cancelled.yaml
          after: "lib/type: mbql.stage/mbql"
          add: "limit: 5"
      says: "cannot have limit"
      line: "limit"
    A segment has two stages:
      edit:
        - file: not_cancelled.yaml
          replace: "lib/type: mbql/query"
          with: "- {lib/type: mbql.stage/mbql}\nlib/type: mbql/query"
      says: "only one stage"
      line: "{lib/type"
    A segment has no filter:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/segments/all.yaml
          create: |
            name: All
            entity_id: All__________________
            creator_id: analytics@example.com
            definition: {database: Lantern Shop, type: query, query: {source-table: [Lantern Shop, public, orders]}}
            serdes/meta: [{id: All__________________, model: Segment}]
      says: "needs a filter"
      line: "definition"
    A measure has two aggregations:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/measures/sold.yaml
          create: |
            name: Sold
            entity_id: Sold_________________
            creator_id: analytics@example.com
            definition:
              lib/type: mbql/query
              database: Lantern Shop
              stages:
              - lib/type: mbql.stage/mbql
                source-table: [Lantern Shop, public, orders]
                aggregation: [[count, {}], [sum, {}, [field, {}, [Lantern Shop, public, orders, total]]]]
            serdes/meta: [{id: Sold_________________, model: Measure}]
      says: "exactly one"
      line: "mbql.stage"
    A measure uses a metric:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/measures/sold.yaml
          create: |
            name: Sold
            entity_id: Sold_________________
            creator_id: analytics@example.com
            definition:
              lib/type: mbql/query
              database: Lantern Shop
              stages:
              - lib/type: mbql.stage/mbql
                source-table: [Lantern Shop, public, orders]
                aggregation: [[metric, {}, mjxdkr4I8ZVogL98XcsCg]]
            serdes/meta: [{id: Sold_________________, model: Measure}]
      says: "cannot use a metric"
      line: "aggregation"
    A semantic type is misspelt:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/total.yaml
          create: |
            name: total
            table_id: [Lantern Shop, public, orders]
            base_type: type/Decimal
            semantic_type: type/Curency
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}, {id: total, model: Field}]
      says: "type/Currency"
      line: "semantic_type"
      tiedTo: path
    A data type stands for a semantic type:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/total.yaml
          create: |
            name: total
            table_id: [Lantern Shop, public, orders]
            base_type: type/Decimal
            semantic_type: type/Float
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}, {id: total, model: Field}]
      says: "belongs in base_type"
      line: "semantic_type"
      tiedTo: path
    A coercion is a type:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/total.yaml
          create: |
            name: total
            table_id: [Lantern Shop, public, orders]
            base_type: type/Decimal
            coercion_strategy: type/DateTime
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}, {id: total, model: Field}]
      says: "Coercion/"
      line: "coercion_strategy"
      tiedTo: path
    A label is a number:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/status___fieldvalues.yaml
          create: |
            values: [1, 2]
            type: full
            human_readable_values: [Open, 2]
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}, {id: status, model: Field}, {id: '0', model: FieldValues}]
      says: "in quotes"
      line: "human_readable"
      tiedTo: path
    A full list of values has a hash:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/status___fieldvalues.yaml
          create: |
            values: [1, 2]
            type: full
            hash_key: abc
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}, {id: status, model: Field}, {id: '0', model: FieldValues}]
      says: "hash_key"
      line: "hash_key"
      tiedTo: path
    A channel's type lacks its prefix:
      edit:
        - file: content/channels/hook.yaml
          create: |
            name: Hook
            type: http
            serdes/meta: [{id: Hook, model: Channel}]
      says: "channel/http"
      line: "type:"
      tiedTo: path
    A metric has no summary:
      edit:
        {
          file: revenue.yaml,
          replace: "aggregation:\n  - - sum\n    - {}\n    - - field\n      - {}\n      - - Lantern Shop\n        - public\n        - orders\n        - total",
          with: "limit: 5",
        }
      says: has no summary
      line: "limit: 5"
      category: broken
  passes:
    A model has a snippet:
      edit:
        - file: content/collections/main/picked.yaml
          create: |
            name: Picked
            entity_id: Picked_______________
            creator_id: analytics@example.com
            display: table
            type: model
            visualization_settings: {}
            dataset_query:
              database: Lantern Shop
              type: native
              native:
                query: "select id from orders o where {{snippet: Paid}}"
                template-tags:
                  'snippet: Paid': {name: 'snippet: Paid', type: snippet, snippet-name: Paid, snippet-id: wlH8odvw9oj3rwHAayeUk}
            serdes/meta: [{id: Picked_______________, model: Card}]
    An action is on a model:
      edit:
        - file: content/actions/ship.yaml
          create: |
            name: Ship
            entity_id: Ship_________________
            creator_id: analytics@example.com
            type: implicit
            model_id: udrt2Ab903AuPd3TvnxfK
            implicit: [{kind: row/update}]
            serdes/meta: [{id: Ship_________________, model: Action}]
    An archived action is on a question, as Metabase leaves it:
      edit:
        - file: content/actions/ship.yaml
          create: |
            name: Ship
            entity_id: Ship_________________
            creator_id: analytics@example.com
            type: implicit
            model_id: gGSE2ZQM7kq5J6WoBp37m
            implicit: [{kind: row/update}]
            archived: true
            serdes/meta: [{id: Ship_________________, model: Action}]
    A field filter is on the query's database:
      edit:
        - file: content/collections/main/picked.yaml
          create: |
            name: Picked
            entity_id: Picked_______________
            creator_id: analytics@example.com
            display: table
            type: question
            visualization_settings: {}
            dataset_query:
              database: Lantern Shop
              type: native
              native:
                query: select id from orders where {{it}}
                template-tags:
                  it: {name: it, display-name: It, type: dimension, widget-type: id, dimension: [field, [Lantern Shop, public, orders, id], null]}
            serdes/meta: [{id: Picked_______________, model: Card}]
    A question in a collection is pinned:
      edit:
        - file: large_orders.yaml
          add: "collection_position: 1"
    A measure has one aggregation:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/measures/sold.yaml
          create: |
            name: Sold
            entity_id: Sold_________________
            creator_id: analytics@example.com
            definition:
              lib/type: mbql/query
              database: Lantern Shop
              stages:
              - lib/type: mbql.stage/mbql
                source-table: [Lantern Shop, public, orders]
                aggregation: [[count, {}]]
            serdes/meta: [{id: Sold_________________, model: Measure}]
    A semantic type is of a later release:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/total.yaml
          create: |
            name: total
            table_id: [Lantern Shop, public, orders]
            base_type: type/Decimal
            semantic_type: type/ExchangeRate
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}, {id: total, model: Field}]
    A value has no label:
      edit:
        - file: content/databases/lantern_shop/schemas/public/tables/orders/fields/status___fieldvalues.yaml
          create: |
            values: [1, 2]
            type: full
            human_readable_values: [Open, null]
            serdes/meta: [{id: Lantern Shop, model: Database}, {id: public, model: Schema}, {id: orders, model: Table}, {id: status, model: Field}, {id: '0', model: FieldValues}]
    A metric only counts:
      edit:
        {
          file: revenue.yaml,
          replace: "aggregation:\n  - - sum\n    - {}\n    - - field\n      - {}\n      - - Lantern Shop\n        - public\n        - orders\n        - total",
          with: "aggregation: [[count, {}]]",
        }
