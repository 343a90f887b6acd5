repeated-key:
  fails:
    A key occurs twice:
      edit: { file: revenue.yaml, after: "display: scalar", add: "display: bar" }
      says: occurs twice
      line: "display: bar"
    Two filters have one id:
      edit: { file: shop_overview.yaml, replace: b5d93c44, with: a1c7f2b0, everywhere: true }
      says: Two parameters have the id
      line: "id: a1c7f2b0"
    In a metadata tree, a column is listed twice:
      tree: metadata
      edit: { file: orders.yaml, replace: "name: discount", with: "name: total" }
      category: advice
      says: total is listed twice
      line: "name: total"
  passes:
    The key occurs again inside a text:
      edit: { file: revenue.yaml, add: "description: |-\n  display: bar" }
    In a metadata tree, two columns differ only in case:
      tree: metadata
      edit: { file: orders.yaml, replace: "name: discount", with: "name: Total" }
