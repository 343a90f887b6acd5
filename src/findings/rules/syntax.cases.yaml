invalid-yaml:
  fails:
    A line is indented by mistake:
      edit: { file: revenue.yaml, replace: "display: scalar", with: " display: scalar" }
      says: cannot be read
      line: display
      tiedTo: path
    A file has a second document:
      edit: { file: revenue.yaml, add: "---\na: 1" }
      says: single document
      line: "---"
      tiedTo: path
    A text has the escape \/:
      edit: { file: revenue.yaml, add: 'description: "a\/b"' }
      says: escape
      line: description
    A text has a control character:
      edit: { file: revenue.yaml, add: "description: 'a\eb'" }
      says: control character
      line: description
      tiedTo: path
    A password is read as a tag:
      edit: { file: revenue.yaml, add: "password: !hunter2%zz^" }
      says: a tag
      line: password
      tiedTo: path
  passes:
    A backslash and a slash are in single quotes:
      edit: { file: revenue.yaml, add: "description: 'a\\/b'" }
    The only document starts with a marker:
      edit: { file: revenue.yaml, replace: "name: Revenue", with: "---\nname: Revenue" }

merge-conflict:
  fails:
    Git's markers are still in the file:
      edit:
        file: sales.yaml
        replace: "slug: sales"
        with: |
          <<<<<<< HEAD
          slug: sales
          =======
          slug: selling
          >>>>>>> rename
      says: merge conflict
      line: <<<<<<<
      tiedTo: path
  passes:
    A heading in a description is underlined:
      edit: { file: revenue.yaml, add: "description: |-\n  Revenue\n  =======" }

wrong-encoding:
  fails:
    A file is saved as UTF-16:
      edit: { file: sales.yaml, saveAs: utf16le }
      says: UTF-16
      line: 1
      tiedTo: name
    A file is saved as Latin-1:
      edit:
        - { file: sales.yaml, replace: whom, with: café }
        - { file: sales.yaml, saveAs: latin1 }
      says: UTF-8
      line: description
      tiedTo: path
  passes:
    A file has a byte-order mark and CRLF:
      edit:
        - { file: sales.yaml, replace: "name: Sales", with: "\ufeffname: Café" }
        - { file: sales.yaml, replace: "\n", with: "\r\n", everywhere: true }
