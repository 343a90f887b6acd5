malformed-id:
  fails:
    An id is too short:
      edit: { file: quarterly_review.yaml, replace: 81WTcMvh7kxiiWxAWRaqB, with: short, everywhere: true }
      says: 21 characters
      line: "entity_id: short"
  passes:
    An id has hyphens and underscores:
      edit:
        { file: quarterly_review.yaml, replace: 81WTcMvh7kxiiWxAWRaqB, with: _quarterly-review_0-1, everywhere: true }

mismatched-id:
  fails:
    serdes/meta has another id than entity_id:
      edit: { file: revenue.yaml, replace: "- id: mjxdkr4I8ZVogL98XcsCg", with: "- id: nobodyHasThisEntityId" }
      says: serdes/meta says nobodyHasThisEntityId
      line: entity_id
  passes:
    The label differs from the name:
      edit: { file: revenue.yaml, replace: "label: revenue", with: "label: turnover" }

blank-entity-id:
  fails:
    entity_id is empty:
      edit: { file: quarterly_review.yaml, replace: "entity_id: 81WTcMvh7kxiiWxAWRaqB", with: "entity_id:" }
      says: every import
      line: entity_id
  passes:
    A database is known by its name, and has no entity_id:
      edit:
        file: content/databases/lantern_shop/lantern_shop.yaml
        create: |
          name: Lantern Shop
          engine: postgres
          entity_id: null
          serdes/meta: [{ id: Lantern Shop, model: Database }]
