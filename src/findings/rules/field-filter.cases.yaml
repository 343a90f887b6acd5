field-filter:
  fails:
    The SQL gives the filter's table an alias:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - { file: top_customers.yaml, replace: "c.country = {{country}}", with: "{{country}}" }
        - file: top_customers.yaml
          replace: "type: text"
          with: |
            type: dimension
            dimension: [field, {}, [Lantern Shop, public, orders, status]]
            widget-type: string/=
      says: '"alias: o.status"'
      line: native
    A column is compared with a field filter:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - {
            file: top_customers.yaml,
            replace: "type: text",
            with: "type: dimension\nwidget-type: string/=\nalias: c.country\ndimension: [field, {}, [Lantern Shop, public, customers, country]]",
          }
      says: is used as a value
      line: native
    A field filter is in a list:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - {
            file: top_customers.yaml,
            replace: "type: text",
            with: "type: dimension\nwidget-type: string/=\nalias: c.country\ndimension: [field, {}, [Lantern Shop, public, customers, country]]",
          }
        - { file: top_customers.yaml, replace: "c.country = {{country}}", with: "c.country IN ({{country}})" }
      says: is used as a value
      line: native
  passes:
    The tag has the alias too:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - { file: top_customers.yaml, replace: "c.country = {{country}}", with: "{{country}}" }
        - file: top_customers.yaml
          replace: "type: text"
          with: |
            type: dimension
            dimension: [field, {}, [Lantern Shop, public, orders, status]]
            widget-type: string/=
            alias: o.status
    A field filter follows another condition:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - {
            file: top_customers.yaml,
            replace: "type: text",
            with: "type: dimension\nwidget-type: string/=\nalias: c.country\ndimension: [field, {}, [Lantern Shop, public, customers, country]]",
          }
        - { file: top_customers.yaml, replace: "c.country = {{country}}", with: "c.id = 1 AND ({{country}})" }
