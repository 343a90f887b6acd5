malformed-reference:
  fails:
    A document embeds a card by its bare id:
      edit:
        file: quarterly_review.yaml
        replace: |
          id:
          - id: kd2ZlUkt1u6g2gLL0JO1N
            model: Card
        with: "id: kd2ZlUkt1u6g2gLL0JO1N"
      says: takes no bare id
      line: kd2ZlUkt1u6g2gLL0JO1N
  passes:
    The text of a document is an id:
      edit:
        {
          file: quarterly_review.yaml,
          replace: "Oolong carried the quarter. Details are in ",
          with: kd2ZlUkt1u6g2gLL0JO1N,
        }

empty-reference:
  fails:
    A click links to a question, and names none:
      edit: { file: shop_overview.yaml, replace: "targetId: RAJMdBJog5SizUqb1HVD6", with: "" }
      says: has no targetId
      line: click_behavior
    A filter takes its values from a card, and names none:
      edit: { file: shop_overview.yaml, after: "slug: country", add: "values_source_type: card" }
      says: has no card_id
      line: values_source_type
  passes:
    A click links to a URL:
      edit:
        file: shop_overview.yaml
        replace: |
          linkType: question
          parameterMapping: {}
          targetId: RAJMdBJog5SizUqb1HVD6
        with: |
          linkType: url
          linkTemplate: https://example.com
