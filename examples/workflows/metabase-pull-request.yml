# Copy to .github/workflows/. It expects content in metabase/ and metadata in .metadata/.
name: Metabase

on:
  pull_request:
    paths: ["metabase/**", ".metadata/**"]

permissions:
  contents: read
  pull-requests: write

jobs:
  review:
    runs-on: ubuntu-latest
    env:
      BASE: ${{ github.event.pull_request.base.sha }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm install --global mbtree

      - name: Validate
        run: mbtree validate metabase --metadata .metadata --format github

      - name: Describe the change
        if: ${{ !cancelled() }}
        run: |
          mbtree diff "git:$BASE:metabase" metabase --metadata .metadata --format markdown > "$RUNNER_TEMP/diff.md"
          cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"

      # The token of a pull request from a fork cannot comment.
      - name: Post it
        if: ${{ !cancelled() && !github.event.pull_request.head.repo.fork }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: gh pr comment "$NUMBER" --body-file "$RUNNER_TEMP/diff.md" --edit-last --create-if-none

      - name: Check that warehouse changes break nothing
        if: ${{ !cancelled() }}
        run: mbtree diff "git:$BASE:.metadata" .metadata --content metabase --fail-on breaking
