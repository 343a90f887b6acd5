public-link:
  fails:
    A card has a public link:
      edit: { file: revenue.yaml, add: "public_uuid: hunter2" }
      says: public link
      line: public_uuid
  passes:
    The link has been removed:
      edit: { file: revenue.yaml, add: "public_uuid: null" }
