unused-question:
  fails:
    The only click that led to a question leads elsewhere:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
      says: "no view counts"
      line: "name:"
      in: "large_orders.yaml"
    A new question is on no dashboard:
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
      says: "no view counts"
      line: "name:"
    Its public link and its embed are switched off:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
        - { file: large_orders.yaml, add: "public_uuid: null\nenable_embedding: false" }
      says: "no view counts"
      line: "name:"
  passes:
    It is archived:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
        - { file: large_orders.yaml, add: "archived: true" }
    It is public:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
        - { file: large_orders.yaml, add: "public_uuid: hunter2" }
    It is embedded:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
        - { file: large_orders.yaml, add: "enable_embedding: true" }
    A document shows it:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
        - { file: quarterly_review.yaml, replace: "kd2ZlUkt1u6g2gLL0JO1N", with: "RAJMdBJog5SizUqb1HVD6" }
    A filter takes its values from it:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
        - {
            file: shop_overview.yaml,
            after: "slug: country",
            add: "values_source_type: card\nvalues_source_config: {card_id: RAJMdBJog5SizUqb1HVD6}",
          }
    An unused model is built on it:
      edit:
        - {
            file: shop_overview.yaml,
            replace: "targetId: RAJMdBJog5SizUqb1HVD6",
            with: "targetId: gGSE2ZQM7kq5J6WoBp37m",
          }
        - file: content/collections/main/sales/draft.yaml
          create: |
            name: Draft
            entity_id: zzzzzzzzzzzzzzzzzzzz1
            creator_id: analytics@example.com
            display: table
            type: model
            collection_id: TUAnb9tw0J42y0wx7ZBTR
            dataset_query: {database: Lantern Shop, lib/type: mbql/query, stages: [{lib/type: mbql.stage/mbql, source-card: RAJMdBJog5SizUqb1HVD6}]}
            visualization_settings: {}
            serdes/meta: [{id: zzzzzzzzzzzzzzzzzzzz1, model: Card}]
