unique-value:
  fails:
    There are two Library collections:
      given: &library
        file: content/collections/main/library.yaml
        create: |
          name: Library
          entity_id: librarylibrarylibrary
          type: library
          serdes/meta: [{id: librarylibrarylibrary, model: Collection}]
      edit:
        file: content/collections/main/second.yaml
        create: |
          name: Second
          entity_id: Second_______________
          type: library
          serdes/meta: [{id: Second_______________, model: Collection}]
      says: a server has only one
      line: "type: library"
  passes:
    The target has the same Library:
      against: true
      given: *library
      edit: { file: library.yaml, add: "description: Ours" }

snippet-name:
  fails:
    A copied snippet keeps its name:
      edit:
        - &copy { file: paid.yaml, copyTo: content/collections/snippets/second.yaml }
        - &newId { file: second.yaml, replace: wlH8odvw9oj3rwHAayeUk, with: aNewEntityId000000001, everywhere: true }
      says: (copy)
      line: "name: Paid"
      tiedTo: name
  passes:
    A card has the name of a snippet:
      edit: { file: large_orders.yaml, replace: "name: Large orders", with: "name: Paid" }
    The copy has another name:
      edit:
        - *copy
        - *newId
        - { file: second.yaml, replace: "name: Paid", with: "name: Paid in full" }
