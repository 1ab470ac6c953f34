name: Check and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian 12 has Chromium and Dynare 5.3
    timeout-minutes: 90
    env:
      # With "sources", a file that cannot be had is an error, never the bundled edition.
      FISCALBOOK_DATA: sources
      # For the pages' buttons. Colab and Binder cannot open a private repository.
      FISCALBOOK_REPOSITORY: ${{ !github.event.repository.private && format('{0}/{1}', github.server_url, github.repository) || '' }}
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0 # the tests hold the library against the last release
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - name: Download and check the source files
        run: |
          git config --global --add safe.directory '*'
          make .venv/.with-book
          FISCALBOOK_CACHE="$RUNNER_TEMP/fiscalbook" .venv/bin/fiscalbook data fetch
      - name: Lint, test, and build at full size
        run: FISCALBOOK_SOURCES="$RUNNER_TEMP/fiscalbook/sources" bash .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v4
        with:
          name: notebooks
          path: _build/html/notebooks

  notebooks: # the branch that the Colab and Binder buttons open
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-latest
    concurrency: notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: notebooks
      - name: Replace the branch
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh auth setup-git
          git init --initial-branch notebooks
          git add .
          git -c user.name='github-actions[bot]' -c user.email='41898282+github-actions[bot]@users.noreply.github.com' \
            commit --message "Notebooks of $GITHUB_SHA"
          git push --force "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" notebooks

  deploy:
    if: github.ref == 'refs/heads/main'
    needs: [build, notebooks]
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
