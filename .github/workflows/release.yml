name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-24.04, arch: x86_64 }
          - { os: ubuntu-24.04-arm, arch: aarch64 }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      # All in the wheel's container, so that all run with glibc 2.28 and not only with the runner's.
      - name: Build the command, the DuckDB extension and the wheel
        uses: PyO3/maturin-action@v1
        with:
          manylinux: "2_28"
          args: --release --locked --manifest-path python/Cargo.toml --out wheels
          before-script-linux: cargo build --locked --release --package xwrt --package xwrt-duckdb
      - name: Check and pack them
        env:
          ARCH: ${{ matrix.arch }}
        run: |
          .ci/glibc 2.28 target/release/{xwrt,libxwrt_duckdb.so}
          mkdir dist
          cp wheels/* dist
          tar -czf "dist/xwrt-$GITHUB_REF_NAME-$ARCH-linux.tar.gz" README.md LICENSE -C target/release xwrt
          python3 bindings/duckdb/package.py target/release/libxwrt_duckdb.so xwrt.duckdb_extension
          tar -czf "dist/xwrt-duckdb-$GITHUB_REF_NAME-$ARCH-linux.tar.gz" LICENSE xwrt.duckdb_extension
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.arch }}
          path: dist

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --notes "See CHANGELOG.md."
        env:
          GH_TOKEN: ${{ github.token }}
