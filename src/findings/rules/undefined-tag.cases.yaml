undefined-tag:
  fails:
    A variable is misspelt in the SQL:
      edit: { file: top_customers.yaml, replace: "{{country}}", with: "{{county}}" }
      says: '"country"?'
      line: native
    A misspelt variable stands beside a tag in a comment:
      edit: { file: top_customers.yaml, replace: "{{country}}", with: "{{county}} /* {{a}} */" }
      says: '"country"?'
      line: native
  passes:
    A tag is in a comment:
      edit: { file: top_customers.yaml, replace: LIMIT 10, with: "LIMIT 10 /* {{limit}} */" }
