# Copy to .github/workflows/. Adapt the folders, or let mbtree init --workflow write it.
name: Metabase

on:
  pull_request:
    paths: ["content/**", "databases/**", "mbtree.yaml"]

permissions:
  contents: read
  pull-requests: write

jobs:
  review:
    runs-on: ubuntu-latest
    defaults:
      run:
        working-directory: "."
    steps:
      # This checks out the pull request merged into its base, so HEAD^1 is that base. The event's base.sha can lag.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - run: npm install --global mbtree@0.1.0

      - name: Check
        run: mbtree check HEAD^1 --format github

      - name: Report
        if: ${{ !cancelled() }}
        run: |
          mbtree check HEAD^1 --format markdown | tee -a "$GITHUB_STEP_SUMMARY" > "$RUNNER_TEMP/report.md"
          mbtree check HEAD^1 --format html > "$RUNNER_TEMP/report.html" || true
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: metabase-report
          path: ${{ runner.temp }}/report.html

      # Keeps one comment up to date. The token of a pull request from a fork cannot comment.
      - name: Comment
        if: ${{ !cancelled() && !github.event.pull_request.head.repo.fork }}
        env:
          GH_TOKEN: ${{ github.token }}
          ISSUES: repos/${{ github.repository }}/issues
          NUMBER: ${{ github.event.pull_request.number }}
          OURS: '.[] | select(.user.type == "Bot" and (.body | startswith("<!-- mbtree"))) | .id'
        run: |
          body="<!-- mbtree -->"$(echo; grep '' "$RUNNER_TEMP/report.md" || echo "The check could not run. See its log.")
          id=$(gh api "$ISSUES/$NUMBER/comments" --paginate --jq "$OURS" | tail -n 1)
          if [ -n "$id" ]; then gh api --silent -X PATCH "$ISSUES/comments/$id" -f body="$body"
          else gh api --silent -X POST "$ISSUES/$NUMBER/comments" -f body="$body"; fi
