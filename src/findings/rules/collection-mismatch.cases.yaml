collection-mismatch:
  fails:
    A dashboard's own card is in another collection:
      edit: { file: orders_by_category.yaml, replace: TUAnb9tw0J42y0wx7ZBTR, with: RrKoNiDkTtOUdkcndspXA }
      says: Set collection_id to TUAnb9tw0J42y0wx7ZBTR
      line: collection_id
  passes:
    A card that the dashboard only shows is in another collection:
      edit: { file: revenue_by_month.yaml, replace: TUAnb9tw0J42y0wx7ZBTR, with: RrKoNiDkTtOUdkcndspXA }
