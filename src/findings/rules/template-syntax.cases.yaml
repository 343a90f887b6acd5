template-syntax:
  fails:
    An optional clause is not closed:
      edit: { file: top_customers.yaml, replace: "{{country}}]]", with: "{{country}}" }
      says: never closed
      line: native
    An optional clause is opened by mistake:
      edit: { file: top_customers.yaml, replace: GROUP BY, with: "[[ GROUP BY" }
      says: never closed
      line: native
  passes:
    An array has single brackets:
      edit: { file: top_customers.yaml, replace: GROUP BY, with: "AND o.status = ANY(ARRAY[2, 3]) GROUP BY" }
