name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      - if: runner.os == 'macOS'
        run: brew install cmake pkg-config google-benchmark xz zstd croaring jansson libcsv libarchive gnuplot cmocka parallel lz4
      - run: make test

  ci:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm # Debian 12 with git and rustup
    timeout-minutes: 60
    steps:
      - name: Install Rust's formatter and linter
        run: rustup component add rustfmt clippy
      - uses: actions/checkout@v7
      - name: Check everything
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          .ci/run
      - name: Post the ratio summary
        if: always()
        run: if [ -f build/sizes/summary.md ]; then cat build/sizes/summary.md >> "$GITHUB_STEP_SUMMARY"; fi
