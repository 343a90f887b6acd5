wrong-shape:
  fails:
    A value is not one of the choices:
      edit: { file: shop_overview.yaml, replace: "width: fixed", with: "width: fixd" }
      says: '"fixed"?'
      line: width
    A required key is misspelt:
      edit: { file: revenue.yaml, replace: "display:", with: "dispaly:" }
      says: '"dispaly"'
      line: 1
    A table is named without its database:
      edit: { file: revenue.yaml, replace: "source-table:\n- Lantern Shop", with: "source-table:" }
      says: 3 items
      line: source-table
    In a metadata tree, a column has no type:
      tree: metadata
      edit: { file: orders.yaml, replace: "base_type: type/JSON", with: "" }
      says: base_type
      line: "name: delivery"
  passes:
    A value is another of the choices:
      edit: { file: shop_overview.yaml, replace: "width: fixed", with: "width: full" }
    An optional key is null:
      edit: { file: revenue.yaml, add: "description: null" }
