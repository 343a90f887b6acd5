retyped-scalar:
  fails:
    Norway's country code is read as false:
      edit: { file: large_orders.yaml, replace: "- 100", with: "- NO" }
      says: boolean false
      line: "NO"
    An id is read as a number:
      edit: { file: shop_overview.yaml, replace: "- id: a1c7f2b0", with: "- id: 89e41117" }
      says: 89e41117 is read as a number
      line: "89e41117"
    A setting is not text:
      edit: { file: settings.yaml, add: "enable-xrays: true" }
      says: Put it in quotes
      line: enable-xrays
      tiedTo: path
    The default of a variable has a leading zero:
      edit: { file: top_customers.yaml, after: "type: text", add: "default: 01234" }
      says: "01234 is read as a number"
      line: "default: 01234"
    In a metadata tree, a sampled value is read as false:
      tree: metadata
      edit: { file: country.yaml, replace: "'NO'", with: "NO" }
      says: boolean false
      line: "NO"
  passes:
    The code is in quotes:
      edit: { file: large_orders.yaml, replace: "- 100", with: "- '010'" }
    A number is meant as a number:
      edit: { file: large_orders.yaml, replace: "- 100", with: "- 99.5" }

unquoted-timestamp:
  fails:
    created_at has no quotes:
      edit: { file: sales.yaml, replace: "'2026-06-01T09:00:00Z'", with: "2026-06-01T09:00:00Z" }
      says: Put it in quotes
      line: created_at
  passes:
    A text starts with a date:
      edit: { file: sales.yaml, replace: "What we sell, and to whom.", with: 2026-06-01 and later }
