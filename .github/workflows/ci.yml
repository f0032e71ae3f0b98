name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian 12, whose packages of PHP, Chromium and the two default themes the tests are written against.
    container:
      image: node:20-bookworm
      options: --init
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*'
      # npm 11 obeys allowScripts.
      - run: npm install --global npm@11
      - uses: actions/cache@v4
        with:
          path: ~/.cache/themewright
          key: wordpress-${{ hashFiles('gulp/wordpress/parts.ts', 'gulp/wordpress/playground.lock.json') }}
      - run: bash .ci/run
