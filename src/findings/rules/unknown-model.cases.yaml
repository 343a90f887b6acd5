unknown-model:
  fails:
    A model is misspelt:
      edit: { file: quarterly_review.yaml, replace: "model: Document", with: "model: Documnet" }
      category: refused
      says: '"Document"?'
      line: Documnet
    A model may be that of a later release:
      edit: { file: quarterly_review.yaml, replace: "model: Document", with: "model: Whiteboard" }
      says: Make sure that the target's Metabase has it
      line: Whiteboard
  passes:
    A document has a kind of block that is not known:
      edit: { file: quarterly_review.yaml, replace: "type: paragraph", with: "type: whiteboard" }
