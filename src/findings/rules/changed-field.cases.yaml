lost-foreign-key:
  fails:
    A foreign key that a question follows is removed:
      since: true
      edit:
        file: orders.yaml
        replace: |
          fk_target_field_id:
            - Lantern Shop
            - public
            - products
            - id
        with: "fk_target_field_id: null"
      in: orders_by_category.yaml
      says: orders.product_id, which is no longer a foreign key
      line: source-field
  passes:
    A foreign key that only SQL joins on is removed:
      since: true
      edit:
        file: orders.yaml
        replace: |
          fk_target_field_id:
            - Lantern Shop
            - public
            - customers
            - id
        with: "fk_target_field_id: null"
    The key leads to another table, and so does the question:
      since: true
      edit:
        - { file: orders.yaml, replace: "- products", with: "- customers" }
        - { file: orders_by_category.yaml, replace: "- products\n- category", with: "- customers\n- country" }
