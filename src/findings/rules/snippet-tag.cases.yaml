snippet-tag:
  fails:
    A snippet is renamed, and a new one takes its name:
      edit:
        - { file: paid.yaml, copyTo: content/collections/snippets/new.yaml }
        - { file: new.yaml, replace: wlH8odvw9oj3rwHAayeUk, with: aNewEntityId000000001, everywhere: true }
        - &rename { file: paid.yaml, replace: "name: Paid", with: "name: Settled" }
      in: top_customers.yaml
      says: has the id of the snippet "Settled"
      line: native
  passes:
    A tag has the snippet's old name, and no other snippet has taken it:
      edit: *rename

renamed-snippet:
  fails:
    A snippet is renamed, and the SQL is not changed:
      since: true
      edit: *rename
      in: top_customers.yaml
      says: now called "Settled"
      line: native
  passes:
    The SQL is changed too:
      since: true
      edit:
        - *rename
        - { file: top_customers.yaml, replace: Paid, with: Settled, everywhere: true }
