# Copy to .github/workflows/. Adapt the folders, or let mbtree init --workflow write it.
name: Metabase

on:
  pull_request:
    paths: ["metabase/**", ".metadata/**", "mbtree.yaml"]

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
      - run: npm install --global mbtree

      # Either folder may be missing until a pull request adds it. Findings that the base has too are left out.
      - name: Validate
        run: |
          if [ -d .metadata ]; then set -- --metadata .metadata; fi
          if git ls-tree 'HEAD^1' metabase | grep -q .; then set -- "$@" --since 'git:HEAD^1':metabase; fi
          if [ -d metabase ]; then mbtree validate metabase "$@" --format github; fi

      - name: Describe the change
        if: ${{ !cancelled() }}
        run: |
          if [ -d .metadata ]; then set -- --metadata .metadata; fi
          before=$(git ls-tree 'HEAD^1' metabase)
          if [ -n "$before" ]; then
            mbtree diff 'git:HEAD^1':metabase metabase "$@" --format markdown > "$RUNNER_TEMP/diff.md"
          else
            echo 'The base branch has no content yet, so there is nothing to compare with.' > "$RUNNER_TEMP/diff.md"
          fi
          cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"

      # The token of a pull request from a fork cannot comment.
      # Other workflows comment under the same name, so a marker tells which comment is this one's.
      - name: Post it
        if: ${{ !cancelled() && !github.event.pull_request.head.repo.fork }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          cd "$RUNNER_TEMP"
          if [ ! -s diff.md ]; then echo 'The change could not be described. See the log of the workflow.' > diff.md; fi
          marker='<!-- mbtree diff -->'
          { echo "$marker"; cat diff.md; } > comment.md
          issues="repos/$GITHUB_REPOSITORY/issues"
          own=".[] | select(.user.login == \"github-actions[bot]\" and (.body | startswith(\"$marker\"))) | .id"
          ids=$(gh api "$issues/$NUMBER/comments" --paginate --jq "$own")
          if [ -n "$ids" ]; then
            gh api --silent --method PATCH "$issues/comments/$(echo "$ids" | tail -n 1)" --field body=@comment.md
          else
            gh api --silent --method POST "$issues/$NUMBER/comments" --field body=@comment.md
          fi

      - name: Check that warehouse changes break nothing
        if: ${{ !cancelled() }}
        run: |
          before=$(git ls-tree 'HEAD^1' .metadata)
          if [ -n "$before" ] && [ -d metabase ]; then
            mbtree diff 'git:HEAD^1':.metadata .metadata --content metabase --fail-on breaking
          fi
