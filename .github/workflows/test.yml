name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  rust:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - run: cargo fmt --all --check
      - run: cargo clippy --locked --all-targets --all-features -- -D warnings
      - run: cargo test --locked

  bindings:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: "17"
      - run: pip install -r python/requirements-dev.txt
      - run: cargo build --locked --workspace && cp target/debug/lib_native.so python/xwrt/_native.abi3.so
      - run: ruff check . && ruff format --check .
      - run: cargo clippy --locked --workspace -- -D warnings
      - run: .ci/c test
      - run: .ci/js lint
      - run: pytest bindings/duckdb/tests
      - run: mypy
        working-directory: python
      - run: pytest
        working-directory: python
