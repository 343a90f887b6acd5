connection-secret:
  fails:
    A database has its password:
      edit:
        file: content/databases/lantern_shop/lantern_shop.yaml
        create: |
          name: Lantern Shop
          engine: postgres
          details:
            password: hunter2
          serdes/meta: [{ id: Lantern Shop, model: Database }]
      says: details.password
      line: password
      tiedTo: name
  passes:
    A database has only its host and port:
      edit:
        file: content/databases/lantern_shop/lantern_shop.yaml
        create: |
          name: Lantern Shop
          engine: postgres
          details: { host: db.example.com, port: 5432 }
          serdes/meta: [{ id: Lantern Shop, model: Database }]
