unlisted-value:
  fails:
    A value has the wrong case:
      edit: &green
        file: orders_by_category.yaml
        replace: "breakout:"
        with: |-
          filters:
          - ["=", {}, [field, { source-field: [Lantern Shop, public, orders, product_id] }, [Lantern Shop, public, products, category]], Black, green]
          breakout:
      says: not among the values of products.category. Did you mean "Green"?
      line: Black, green
    A segment has the label for the code:
      also: wrong-type
      edit: { file: not_cancelled.yaml, replace: "- 4", with: "- Cancelled" }
      says: Did you mean 4 ("Cancelled")?
      line: "- Cancelled"
    A code is not in the list:
      edit: { file: not_cancelled.yaml, replace: "- 4", with: "- 9" }
      says: It has 1 ("Placed"), 2 ("Paid")
      line: "- 9"
    A legacy query misspells a value:
      edit:
        file: content/collections/main/teas.yaml
        create: |
          name: Teas
          entity_id: Teas00000000000000001
          creator_id: analytics@example.com
          display: table
          visualization_settings: {}
          dataset_query:
            database: Lantern Shop
            type: query
            query:
              source-table: [Lantern Shop, public, products]
              filter: [not, ["=", [field, [Lantern Shop, public, products, category], null], Olong]]
          serdes/meta: [{ id: Teas00000000000000001, model: Card }]
      says: Did you mean "Oolong"?
      line: Olong
    A column comes through a model:
      also: wrong-type
      edit:
        file: large_orders.yaml
        replace: "source-card:"
        with: "aggregation: [[count-where, {}, [in, {}, [field, { base-type: type/Integer }, status], shipped]]]\nsource-card:"
      says: Did you mean 3 ("Shipped")?
      line: shipped
    A dashboard filter's default:
      given: &wired
        - file: shop_overview.yaml
          replace: "- id: b5d93c44"
          with: "- { id: c0ffee00, name: Status, slug: status, type: number/= }\n- id: b5d93c44"
        - file: shop_overview.yaml
          after: "parameter_mappings:"
          add: |
            - card_id: kd2ZlUkt1u6g2gLL0JO1N
              parameter_id: c0ffee00
              target: [dimension, [field, [Lantern Shop, public, orders, status], null]]
      edit: { file: shop_overview.yaml, replace: "slug: status", with: "slug: status, default: [1, 7]" }
      says: The default of the filter "Status" has the value 7
      line: "default: [1, 7]"
    A field filter's default:
      given: &tag
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - { file: top_customers.yaml, replace: "[[AND c.country = {{country}}]]", with: "AND {{country}}" }
        - file: top_customers.yaml
          replace: "type: text"
          with: "type: dimension\nwidget-type: string/=\nalias: o.status\ndimension: [field, {}, [Lantern Shop, public, orders, status]]"
        - { file: top_customers.yaml, replace: "widget-type: string/=", with: "widget-type: category" }
        - { file: shop_overview.yaml, replace: "type: string/=", with: "type: category" }
      edit: { file: top_customers.yaml, after: "alias: o.status", add: "default: Paid" }
      says: The default of the field filter {{country}} has the value "Paid"
      line: "default: Paid"
    The default of a dashboard filter that feeds a field filter:
      given: *tag
      edit: { file: shop_overview.yaml, after: "slug: country", add: "default: [Paid]" }
      says: Did you mean 2 ("Paid")?
      line: "default: [Paid]"
    The higher number of a range is first:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "filters: [[between, {}, [field, {}, [Lantern Shop, public, orders, total]], 500, 100]]",
        }
      says: wrong way round
      line: between
      category: broken
    The later day of a range is first:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: 'filters: [[between, {}, [field, {}, [Lantern Shop, public, orders, ordered_at]], "2025-02-01", "2025-01-31"]]',
        }
      says: wrong way round
      line: between
      category: broken
  passes:
    The list is not complete:
      edit: [*green, { file: products/category.yaml, replace: "has_more_values: false", with: "has_more_values: true" }]
    The column is sensitive:
      edit:
        - { file: tables/orders.yaml, replace: "- name: status", with: "- name: status\n  visibility_type: sensitive" }
        - { file: not_cancelled.yaml, replace: "- 4", with: "- 9" }
    The engine ignores case:
      edit: [*green, { file: Lantern Shop.yaml, replace: "engine: postgres", with: "engine: mysql" }]
    A default has a code as text:
      given: *wired
      edit: { file: shop_overview.yaml, replace: "slug: status", with: "slug: status, default: ['3']" }
    A default is a bound:
      given: *wired
      edit: { file: shop_overview.yaml, replace: "type: number/= ", with: "type: number/<=, default: [7] " }
    A range has one value:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: "filters: [[between, {}, [field, {}, [Lantern Shop, public, orders, total]], 100, 100]]",
        }
    Two days of a range are in one month:
      edit:
        {
          file: revenue.yaml,
          after: "lib/type: mbql.stage/mbql",
          add: 'filters: [[between, {}, [field, {temporal-unit: month}, [Lantern Shop, public, orders, ordered_at]], "2025-01-20", "2025-01-10"]]',
        }
