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
      - name: Build the command, the C library, the DuckDB extension and the wheel
        uses: PyO3/maturin-action@v1
        with:
          manylinux: "2_28"
          args: --release --locked --manifest-path python/Cargo.toml --out wheels
          before-script-linux: cargo build --locked --release --package xwrt --package xwrt-c --package xwrt-duckdb
      - name: Check and pack them
        env:
          ARCH: ${{ matrix.arch }}
        run: |
          .ci/glibc 2.28 target/release/{xwrt,libxwrt_c.so,libxwrt_duckdb.so}
          mkdir dist
          cp wheels/* dist
          tar -czf "dist/xwrt-$GITHUB_REF_NAME-$ARCH-linux.tar.gz" README.md LICENSE -C target/release xwrt
          python3 bindings/duckdb/package.py target/release/libxwrt_duckdb.so xwrt.duckdb_extension
          tar -czf "dist/xwrt-duckdb-$GITHUB_REF_NAME-$ARCH-linux.tar.gz" LICENSE xwrt.duckdb_extension
          .ci/c install target/release libxwrt
          tar -czf "dist/libxwrt-$GITHUB_REF_NAME-$ARCH-linux.tar.gz" libxwrt
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.arch }}
          path: dist

  portable:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Build and test the npm package, the page and the Windows command
        env:
          XWRT_CHROMIUM: /usr/bin/google-chrome
        run: .ci/portability js windows
      - name: Pack them
        run: |
          mkdir dist
          cp target/dist/xwrt-*.tgz dist
          tar -czf "dist/xwrt-web-$GITHUB_REF_NAME.tar.gz" -C target/dist web
          zip -j "dist/xwrt-$GITHUB_REF_NAME-x86_64-windows.zip" target/dist/xwrt.exe README.md LICENSE
      - uses: actions/upload-artifact@v4
        with:
          name: portable
          path: dist

  publish:
    needs: [build, portable]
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
