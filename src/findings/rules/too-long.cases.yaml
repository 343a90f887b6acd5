too-long:
  fails:
    A name has 255 characters:
      edit: { file: revenue.yaml, replace: "name: Revenue", with: "name: <255 times é>" }
      says: has 255 characters
      line: "name:"
  passes:
    A name has 254 characters, and more bytes:
      edit: { file: revenue.yaml, replace: "name: Revenue", with: "name: <254 times 🍵>" }
