metric-source:
  fails:
    A metric on a model is used on the bare table:
      edit: &onModel
        file: revenue.yaml
        replace: "source-table:\n- Lantern Shop\n- public\n- orders"
        with: "source-card: udrt2Ab903AuPd3TvnxfK"
      in: revenue_by_month.yaml
      says: is defined on the model "Valid orders"
      line: mjxdkr4I8ZVogL98XcsCg
    A metric moves to another table:
      edit:
        - { file: revenue.yaml, replace: "- orders", with: "- customers", everywhere: true }
        - { file: revenue.yaml, replace: "- total", with: "- id" }
      in: revenue_by_month.yaml
      says: is defined on the table public.customers
      line: mjxdkr4I8ZVogL98XcsCg
    A segment is of another table:
      edit:
        - { file: not_cancelled.yaml, replace: "- orders", with: "- products", everywhere: true }
        - { file: not_cancelled.yaml, replace: "- status", with: "- id" }
      in: valid_orders.yaml
      says: needs the column products.id
      line: wKs8BwTG9gedNNO1Rhnlf
  passes:
    A metric on a table is used on a model of that table:
      edit: &userOnModel
        file: revenue_by_month.yaml
        replace: "source-table:\n- Lantern Shop\n- public\n- orders"
        with: "source-card: udrt2Ab903AuPd3TvnxfK"
    Both are on one model:
      edit: [*onModel, *userOnModel]

required-variable:
  fails:
    The card that a question reads gets a required variable:
      given: &onSql
        - { file: large_orders.yaml, replace: udrt2Ab903AuPd3TvnxfK, with: gGSE2ZQM7kq5J6WoBp37m }
        - { file: large_orders.yaml, replace: "- total", with: "- spent" }
      edit: { file: top_customers.yaml, after: "type: text", add: "required: true" }
      in: large_orders.yaml
      says: "{{country}} is required and has no default"
      line: source-card
    A variable leaves its optional clause:
      given: *onSql
      edit:
        { file: top_customers.yaml, replace: "[[AND c.country = {{country}}]]", with: "AND c.country = {{country}}" }
      in: large_orders.yaml
      says: "{{country}}"
      line: source-card
  passes:
    The required variable has a default:
      given: *onSql
      edit: { file: top_customers.yaml, after: "type: text", add: "required: true\ndefault: DE" }
    No other card reads the question:
      edit: { file: top_customers.yaml, after: "type: text", add: "required: true" }
