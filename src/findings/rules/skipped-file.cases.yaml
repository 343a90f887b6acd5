skipped-file:
  fails:
    A file ends in .yml:
      edit: { file: quarterly_review.yaml, moveTo: content/collections/quarterly_review.yml }
      says: .yaml
      line: 1
    A file has no serdes/meta:
      edit: { file: content/collections/stock.yaml, create: "name: Stock" }
      says: has no serdes/meta
      line: 1
      tiedTo: path
    A file is a symbolic link:
      edit: { file: content/collections/stock.yaml, isLink: true }
      says: symbolic link
      line: 1
      tiedTo: path
    In a metadata tree, a file is where nothing reads it:
      tree: metadata
      edit: { file: databases/Lantern Shop/schemas/notes.yaml, create: "name: Notes" }
      category: advice
      says: nothing reads it
      line: 1
  passes:
    A README lies among the content:
      edit: { file: content/collections/README.md, create: Our collections. }
