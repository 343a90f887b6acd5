invalid-sql:
  fails:
    A keyword is misspelt:
      edit: { file: top_customers.yaml, replace: FROM orders, with: FORM orders }
      says: Did you mean FROM for FORM?
      line: FORM orders
    A column is missing from GROUP BY:
      edit: { file: top_customers.yaml, replace: ORDER BY spent, with: ORDER BY c.country }
      says: c.country outside an aggregate
      line: ORDER BY c.country
    A column is in two tables:
      edit: { file: top_customers.yaml, replace: ON c.id, with: ON id }
      says: Write o.id or c.id
      line: ON id
    An optional clause has a syntax error:
      edit: { file: top_customers.yaml, replace: "[[AND c.country", with: "[[WHERE c.country" }
      says: near "WHERE"
      line: "[[WHERE"
    Nothing follows WHERE without the optional clauses:
      edit:
        - { file: top_customers.yaml, replace: "WHERE {{snippet: Paid}}", with: "AND {{snippet: Paid}} WHERE" }
        - { file: top_customers.yaml, replace: "[[AND c.country", with: "[[c.country" }
      says: when its optional clauses are left out
      line: GROUP BY
    A snippet has a syntax error:
      edit: { file: paid.yaml, replace: "(2, 3)", with: "(2 3)" }
      in: top_customers.yaml
      says: snippet "Paid" has a syntax error
      line: "{{snippet: Paid}}"
    Text is added up:
      edit: { file: top_customers.yaml, replace: ORDER BY spent, with: ORDER BY sum(c.country) }
      says: which is text, where sum() needs a number
      line: sum(c.country)
    A date becomes text:
      given:
        { file: top_customers.yaml, replace: ORDER BY spent, with: ORDER BY min(extract(year FROM c.signed_up_at)) }
      edit:
        file: customers.yaml
        replace: |
          - name: signed_up_at
            base_type: type/DateTimeWithLocalTZ
        with: |
          - name: signed_up_at
            base_type: type/Text
      in: top_customers.yaml
      says: where extract() needs a date
      line: extract
    A text variable is in quotes:
      edit: { file: top_customers.yaml, replace: "c.country = {{country}}", with: "c.country LIKE '%{{country}}%'" }
      says: inside quotes
      line: LIKE
    A date lacks its quotes:
      edit: { file: top_customers.yaml, replace: "GROUP BY", with: "AND o.ordered_at > 2025-01-01 GROUP BY" }
      says: Write a date as '2025-01-01'
      line: 2025-01-01 GROUP
    A number is compared with a text variable:
      edit: { file: top_customers.yaml, replace: "c.country = {{country}}", with: "o.total > {{country}}" }
      says: the text variable {{country}} needs text
      line: o.total >
    A text is compared with a number variable:
      edit:
        - { file: shop_overview.yaml, replace: "type: string/=", with: "type: number/=" }
        - { file: top_customers.yaml, replace: "type: text", with: "type: number" }
      says: the number variable {{country}} needs a number
      line: c.country =
  passes:
    The metadata marks no primary key, so any column may be one:
      edit:
        - { file: top_customers.yaml, replace: GROUP BY c.name, with: GROUP BY c.country }
        - { file: customers.yaml, replace: type/PK, with: type/Category }
        - { file: orders.yaml, replace: type/PK, with: type/Category }
        - { file: products.yaml, replace: type/PK, with: type/Category }
        - { file: refunds.yaml, replace: type/PK, with: type/Category }
    The query groups by the primary key:
      edit: { file: top_customers.yaml, replace: GROUP BY c.name, with: GROUP BY c.id }
    The query groups by a number:
      edit: { file: top_customers.yaml, replace: GROUP BY c.name, with: GROUP BY 1 }
    Only our parser lacks the syntax:
      edit: { file: top_customers.yaml, replace: ORDER BY spent DESC, with: ORDER BY spent USING > }
    The optional clauses are alternatives:
      edit:
        file: top_customers.yaml
        replace: LIMIT 10
        with: "[[LIMIT length({{country}})]] [[LIMIT 2 * length({{country}})]]"
    A number variable is in quotes:
      edit:
        - { file: top_customers.yaml, replace: "type: text", with: "type: number" }
        - { file: shop_overview.yaml, replace: "type: string/=", with: "type: number/=" }
        - {
            file: top_customers.yaml,
            replace: "c.country = {{country}}",
            with: "o.ordered_at > now() - interval '{{country}} days'",
          }
    A text variable stands between two texts:
      edit:
        {
          file: top_customers.yaml,
          replace: "c.country = {{country}}",
          with: "c.country LIKE '%' || {{country}} || '%'",
        }
    A date has its quotes:
      edit:
        {
          file: top_customers.yaml,
          replace: "GROUP BY",
          with: "AND o.ordered_at > '2025-01-01' AND o.total > 2025-10-10 GROUP BY",
        }
    A text variable is cast:
      edit: { file: top_customers.yaml, replace: "c.country = {{country}}", with: "o.total > {{country}}::numeric" }
