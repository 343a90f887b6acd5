missing-tab:
  fails:
    A tab is removed, and its tiles stay:
      edit:
        file: shop_overview.yaml
        replace: |
          - created_at: '2026-06-01T09:00:00Z'
            entity_id: AYGfCmGAVshvp8abk81wg
            name: Revenue
            position: 0
            serdes/meta:
            - id: MiylIHPuEjgpGmEcmML2M
              model: Dashboard
            - id: AYGfCmGAVshvp8abk81wg
              model: DashboardTab
        with: ""
      says: which this dashboard does not have
      line: dashboard_tab_id
  passes:
    A tile moves to another tab, and leaves its own empty:
      edit:
        - { file: shop_overview.yaml, replace: "row: 0", with: "row: 6" }
        - { file: shop_overview.yaml, replace: "- q4wMa9O5UvBhIbn57Srqe", with: "- AYGfCmGAVshvp8abk81wg" }
        - { file: shop_overview.yaml, replace: "id: q4wMa9O5UvBhIbn57Srqe", with: "id: AYGfCmGAVshvp8abk81wg" }
