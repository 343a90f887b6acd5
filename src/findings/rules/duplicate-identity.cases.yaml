duplicate-identity:
  fails:
    A file is copied with its id:
      edit: { file: shop_overview.yaml, copyTo: content/collections/shop_overview_copy.yaml }
      says: same identity as collections/main/sales/shop_overview.yaml
      line: serdes/meta
    Two tiles have one id:
      edit: { file: shop_overview.yaml, replace: Bz5MfNOMQ7ewdEspYCCHi, with: vnMb6eFbeXwrvpJnBiBWC, everywhere: true }
      says: vnMb6eFbeXwrvpJnBiBWC is also used
      line: vnMb6eFbeXwrvpJnBiBWC
  passes:
    A copy has the same name and a new id:
      edit:
        - { file: large_orders.yaml, copyTo: content/collections/copy.yaml }
        - { file: copy.yaml, replace: RAJMdBJog5SizUqb1HVD6, with: aNewEntityId000000001, everywhere: true }
