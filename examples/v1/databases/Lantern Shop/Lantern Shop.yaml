name: Lantern Shop
engine: postgres
