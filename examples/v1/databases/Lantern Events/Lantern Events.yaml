name: Lantern Events
engine: mongo
