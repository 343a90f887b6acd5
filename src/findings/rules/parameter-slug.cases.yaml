parameter-slug:
  fails:
    Two filters have one slug:
      edit: { file: shop_overview.yaml, replace: "slug: country", with: "slug: period" }
      says: Two parameters have the slug "period"
      line: "slug: period"
    A slug is blank:
      edit: { file: shop_overview.yaml, replace: "slug: country", with: "slug: ' '" }
      says: empty slug
      line: "slug: ' '"
  passes:
    Two filters have one name and two slugs:
      edit: { file: shop_overview.yaml, replace: "name: Country", with: "name: Period" }
