duplicate-question:
  fails:
    SQL differs only in white space:
      edit:
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT id FROM orders WHERE id=1"}}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
        - file: content/collections/main/sales/copy.yaml
          create: |
            name: Copy
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT  id\nFROM orders\n  WHERE id = 1 "}}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
      says: 'same query as "Sales / Draft"'
      line: "dataset_query"
    One is legacy MBQL and one MBQL 5:
      edit:
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: query, query: {source-table: [Lantern Shop, public, customers], expressions: {b: [+, 1, 2], a: [+, 1, 1]}, filter: [not-null, [field, [Lantern Shop, public, customers, id], null]]}}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
        - file: content/collections/main/sales/copy.yaml
          create: |
            name: Copy
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers], expressions: [[+, {lib/expression-name: a}, 1, 1], [+, {lib/expression-name: b}, 1, 2]], filters: [[not-null, {}, [field, {}, [Lantern Shop, public, customers, id]]]]}]}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
      says: 'same query as "Sales / Draft"'
      line: "dataset_query"
  passes:
    The white space is in a string:
      edit:
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT 'a b' AS x"}}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
        - file: content/collections/main/sales/copy.yaml
          create: |
            name: Copy
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT 'a  b' AS x"}}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
    A line break ends a comment:
      edit:
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT 1 AS x -- one\n, 2 AS y"}}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
        - file: content/collections/main/sales/copy.yaml
          create: |
            name: Copy
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, type: native, native: {query: "SELECT 1 AS x -- one , 2 AS y"}}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
    One has a limit:
      edit:
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
        - file: content/collections/main/sales/copy.yaml
          create: |
            name: Copy
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers], limit: 5}]}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
    The copy is archived:
      edit:
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
        - file: content/collections/main/sales/copy.yaml
          create: |
            name: Copy
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
            archived: true
    The copy belongs to a document:
      edit:
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
        - file: content/collections/main/sales/copy.yaml
          create: |
            name: Copy
            entity_id: 0zzzzzzzzzzzzzzzzzzz2
            creator_id: analytics@example.com
            display: table
            type: question
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-table: [Lantern Shop, public, customers]}]}
            visualization_settings: {}
            serdes/meta: [{id: 0zzzzzzzzzzzzzzzzzzz2, model: Card}]
            document_id: 81WTcMvh7kxiiWxAWRaqB
