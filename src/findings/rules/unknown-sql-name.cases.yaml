unknown-sql-name:
  fails:
    A column is misspelt:
      edit: { file: top_customers.yaml, replace: o.discount, with: o.discont }
      says: '"discount"?'
      line: o.discont
    A column in mixed case has no quotes:
      given:
        - { file: orders.yaml, replace: "name: discount", with: "name: Discount" }
        - { file: top_customers.yaml, replace: o.discount, with: 'o."Discount"' }
      edit: { file: top_customers.yaml, replace: 'o."Discount"', with: o.Discount }
      says: 'quote it: "Discount"'
      line: o.Discount
    A quoted column has the wrong case:
      edit: { file: top_customers.yaml, replace: o.discount, with: 'o."Discount"' }
      says: write "discount"
      line: Discount
    Text is in double quotes:
      edit: { file: top_customers.yaml, replace: "SELECT c.name,", with: 'SELECT date_trunc("month", now()), c.name,' }
      says: single quotes
      line: date_trunc
    A column is misspelt in a snippet:
      edit: { file: paid.yaml, replace: o.status, with: o.stat }
      in: top_customers.yaml
      says: snippet "Paid"
      line: "{{snippet: Paid}}"
    A subquery does not return the column:
      edit:
        file: top_customers.yaml
        replace: |
          SELECT c.name, sum(o.total - o.discount) AS spent
          FROM orders o
          JOIN customers c ON c.id = o.customer_id
          WHERE {{snippet: Paid}}
            [[AND c.country = {{country}}]]
          GROUP BY c.name
          ORDER BY spent DESC
          LIMIT 10
        with: SELECT total FROM (SELECT id FROM orders) a
      says: subqueries
      line: SELECT total
    The warehouse loses a column that the SQL uses:
      since: true
      edit: { file: orders.yaml, replace: "name: discount", with: "name: rebate" }
      in: top_customers.yaml
      says: orders.discount, which the warehouse no longer has
      line: o.discount
    The warehouse loses a column that a snippet uses:
      since: true
      given: { file: paid.yaml, replace: "o.status IN (2, 3)", with: c.signed_up_at IS NOT NULL }
      edit: { file: customers.yaml, replace: signed_up_at, with: joined_at }
      in: top_customers.yaml
      says: snippet "Paid" uses the column customers.signed_up_at
      line: "{{snippet: Paid}}"
    A table goes by its name though it has an alias:
      edit: { file: top_customers.yaml, replace: "GROUP BY", with: "AND orders.total > 1 GROUP BY" }
      says: Write o.total
      line: orders.total
    An alias lacks its quotes:
      edit: { file: top_customers.yaml, replace: "LIMIT 10", with: 'LIMIT (SELECT max(Other.id) FROM orders "Other")' }
      says: 'quote it: "Other"'
      line: Other.id
    HAVING uses an alias of the select list:
      edit: { file: top_customers.yaml, replace: "ORDER BY", with: "HAVING spent > 10 ORDER BY" }
      says: an alias from its select list
      line: HAVING
  passes:
    A name is in capitals:
      edit: { file: top_customers.yaml, replace: o.discount, with: o.DISCOUNT }
    The SQL follows the renamed column:
      since: true
      edit:
        - { file: orders.yaml, replace: "name: discount", with: "name: rebate" }
        - { file: top_customers.yaml, replace: o.discount, with: o.rebate }
