name: Pull request

on: pull_request

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm run setup
      - run: npm run lint
      - run: npm run types
      - run: npm run imports
      - run: npm run reference -- --check

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        # On Windows this also puts Git's sh on the PATH, which the tests' stand-ins need.
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm run setup

      # On Linux, `npm test` installs what it needs.
      - name: Install git-annex on macOS
        if: runner.os == 'macOS'
        run: brew install git-annex p7zip xz
      - name: Install git-annex on Windows
        if: runner.os == 'Windows'
        run: pipx install git-annex

      # A step of its own, since without Electron the tests would go on in a browser.
      - name: Download the official Electron
        id: electron
        run: node node_modules/electron/install.js
      - name: Let Electron use its sandbox
        if: runner.os == 'Linux'
        run: |
          sudo chown root node_modules/electron/dist/chrome-sandbox
          sudo chmod 4755 node_modules/electron/dist/chrome-sandbox

      - name: The main job
        run: npm test -- window main-job lineage
      - name: The quick tier
        if: ${{ !cancelled() && steps.electron.outcome == 'success' }}
        run: npm test

      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: failures-${{ matrix.os }}
          path: test-results
          if-no-files-found: ignore
