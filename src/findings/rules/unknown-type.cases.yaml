unknown-display:
  fails:
    A display has a word too many:
      edit: { file: revenue_by_month.yaml, replace: "display: line", with: "display: linechart" }
      says: Did you mean "line"?
      line: "display: linechart"
    A display goes by its name in the menu:
      edit: { file: revenue_by_month.yaml, replace: "display: line", with: "display: Trend" }
      says: Did you mean "smartscalar"?
      line: "display: Trend"
    A display is like no other:
      edit: { file: revenue_by_month.yaml, replace: "display: line", with: "display: wordcloud" }
      says: The displays are table, bar
      line: "display: wordcloud"
  passes:
    A custom visualization:
      edit: { file: revenue_by_month.yaml, replace: "display: line", with: "display: custom:wordcloud" }
    An old name of the map:
      edit: { file: revenue_by_month.yaml, replace: "display: line", with: "display: pin_map" }
unknown-filter-type:
  fails:
    A type is misspelt:
      edit: { file: shop_overview.yaml, replace: date/all-options, with: date/all-option }
      says: Did you mean "date/all-options"?
      line: "type: date/all-option"
    A type has an operator that does not exist:
      edit: { file: shop_overview.yaml, replace: "type: date/all-options", with: "type: date/>" }
      says: Use one of date/
      line: "type: date/>"
    A field filter has an unknown widget:
      edit:
        - { file: shop_overview.yaml, replace: "- variable", with: "- dimension" }
        - { file: top_customers.yaml, replace: "[[AND c.country = {{country}}]]", with: "AND {{country}}" }
        - file: top_customers.yaml
          replace: "type: text"
          with: "type: dimension\nwidget-type: dropdown\nalias: c.country\ndimension: [field, {}, [Lantern Shop, public, customers, country]]"
      category: advice
      says: has the widget-type "dropdown"
      line: "widget-type: dropdown"
  passes:
    An old type that the server repairs:
      edit: { file: shop_overview.yaml, replace: "type: string/=", with: "type: category/=" }
