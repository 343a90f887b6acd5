retyped-column:
  fails:
    A column that queries use becomes text:
      since: true
      edit:
        {
          file: orders.yaml,
          replace: "base_type: type/Decimal\ndatabase_type: numeric",
          with: "base_type: type/Text\ndatabase_type: varchar",
        }
      in: revenue.yaml
      says: whose type changes from numeric to varchar
      line: Lantern Shop
  passes:
    A column that nothing uses gets another type:
      since: true
      edit: { file: page_views.yaml, replace: "database_type: ", with: "database_type: other_" }
    A column gets another semantic type:
      since: true
      edit: { file: orders.yaml, replace: type/Income, with: type/Price }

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
