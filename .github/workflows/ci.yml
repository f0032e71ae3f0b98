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
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - run: git config --global --add safe.directory '*'
      # npm 11 obeys allowScripts.
      - run: npm install --global npm@11
      - uses: actions/cache@v5
        with:
          path: ~/.cache/themewright
          key: wordpress-${{ hashFiles('gulp/site/pinned-packages.ts', 'gulp/site/playground.lock.json') }}
      - run: bash .ci/run
      - run: npm run test:slow

  systems:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, node: 24 }
          - { os: macos-latest, node: 24 }
          - { os: ubuntu-latest, node: 22 }
          - { os: ubuntu-latest, node: 26 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - uses: actions/cache@v5
        with:
          path: ${{ runner.temp }}/themewright
          key: wordpress-${{ matrix.os }}-${{ matrix.node }}-${{ hashFiles('gulp/site/pinned-packages.ts', 'gulp/site/playground.lock.json') }}
      # These machines lack some of Debian's packages, and CI=true would forbid skipping the tests that need them.
      - run: CI=false npm test
        shell: bash
        env:
          THEMEWRIGHT_CACHE: ${{ runner.temp }}/themewright
