name: Release

on:
  push:
    branches: [main]
    paths: [package.json]

permissions:
  contents: read

concurrency: release

jobs:
  release:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - id: version
        name: Is this version new?
        run: |
          version=$(node -p "require('./package.json').version")
          if [ -z "$(npm view "mbtree@$version" version 2>/dev/null)" ]; then echo "new=true" >> "$GITHUB_OUTPUT"; fi
      - if: steps.version.outputs.new
        run: bash .ci/run
      - if: steps.version.outputs.new
        name: Publish
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          registry=$(npm config get registry)
          npm config set "${registry#*:}:_authToken" "$NPM_TOKEN"
          npm publish
