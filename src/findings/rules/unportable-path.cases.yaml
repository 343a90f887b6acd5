unportable-path:
  fails:
    The name of a folder ends in a space:
      edit: { file: large_orders.yaml, moveTo: content/collections/sales /large_orders.yaml }
      says: ends in a space
      line: 1
      tiedTo: path
    A file has the name of a device:
      edit: { file: large_orders.yaml, moveTo: content/collections/aux.yaml }
      says: name of a device
      line: 1
      tiedTo: path
  passes:
    A path has a space inside, and a name that starts like a device's:
      edit: { file: large_orders.yaml, moveTo: content/collections/big sales/auxiliary.yaml }
