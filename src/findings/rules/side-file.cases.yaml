missing-side-file:
  fails:
    The bundle of a data app is not there:
      edit: &app
        file: content/data_apps/app/data_app.yaml
        create: |
          name: app
          entity_id: aNewEntityId000000001
          creator_id: analytics@example.com
          path: dist/index.js
          serdes/meta: [{ id: aNewEntityId000000001, model: DataApp }]
      says: data_apps/app/dist/index.js
      line: "path:"
      tiedTo: path
  passes:
    The bundle is in the app's folder:
      edit:
        - *app
        - { file: content/data_apps/app/dist/index.js, create: "export {};" }
