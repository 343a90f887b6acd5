field-filter:
  fails:
    The SQL gives the filter's table an alias:
      edit:
        file: top_customers.yaml
        replace: "type: text"
        with: |
          type: dimension
          dimension: [field, {}, [Lantern Shop, public, orders, status]]
          widget-type: string/=
      says: '"alias: o.status"'
      line: native
  passes:
    The tag has the alias too:
      edit:
        file: top_customers.yaml
        replace: "type: text"
        with: |
          type: dimension
          dimension: [field, {}, [Lantern Shop, public, orders, status]]
          widget-type: string/=
          alias: o.status
