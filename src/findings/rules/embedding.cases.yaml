embedding-leak:
  fails:
    A tile is not wired to the locked filter:
      edit:
        file: shop_overview.yaml
        add: |
          enable_embedding: true
          embedding_params:
            period: locked
      says: '"Top customers" is not wired'
      line: StCY0OtkuoLkFk2obAkVk
  passes:
    The filter is enabled, and not locked:
      edit: { file: shop_overview.yaml, add: "enable_embedding: true\nembedding_params: { period: enabled }" }
    Embedding is off:
      edit: { file: shop_overview.yaml, add: "enable_embedding: false\nembedding_params: { period: locked }" }

embedding-slug:
  fails:
    A locked slug is misspelt:
      edit:
        file: shop_overview.yaml
        add: |
          enable_embedding: true
          embedding_params:
            perod: locked
      says: '"period"?'
      line: perod
    An enabled slug is misspelt, which exposes nothing:
      edit: { file: shop_overview.yaml, add: "enable_embedding: true\nembedding_params: { perod: enabled }" }
      category: advice
      says: '"period"?'
      line: perod
  passes:
    A disabled slug is left over:
      edit: { file: shop_overview.yaml, add: "enable_embedding: true\nembedding_params: { region: disabled }" }
    A card locks a variable of its SQL:
      edit: { file: top_customers.yaml, add: "enable_embedding: true\nembedding_params: { country: locked }" }
