# Tests on Linux, macOS and Windows. For a tag such as v1.2.3, attaches the tested binaries to a release.
name: ci

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  suite:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      # Ubuntu's own Chromium is a snap.
      - run: CHROMIUM=$(command -v google-chrome) .ci/run

  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A binary needs a C library as new as the one it was built with, so these use an older system.
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04, container: "rust:1-bookworm" }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm, container: "rust:1-bookworm" }
          - { target: x86_64-apple-darwin, runner: macos-15-intel }
          - { target: aarch64-apple-darwin, runner: macos-latest }
          # These need no Visual C++ runtime, which a student with the GNU toolchain may lack.
          - { target: x86_64-pc-windows-msvc, runner: windows-latest, suffix: .exe, flags: -Ctarget-feature=+crt-static }
          - { target: aarch64-pc-windows-msvc, runner: windows-11-arm, suffix: .exe, flags: -Ctarget-feature=+crt-static }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 30
    env:
      RUSTFLAGS: ${{ matrix.flags }}
      # Nobody waits for this build, so it optimises the dependencies too.
      OPTIMISED: profile.fastest.package."*".opt-level=3
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - run: |
          rustup toolchain install --profile minimal --no-self-update stable-${{ matrix.target }}
          cargo +stable-${{ matrix.target }} build --profile fastest --locked --config "$OPTIMISED"
          mkdir built
          cp target/fastest/grade${{ matrix.suffix }} built/grade-${{ matrix.target }}${{ matrix.suffix }}
      - uses: actions/upload-artifact@v7
        with:
          name: binary-${{ matrix.target }}
          path: built

  # Each binary as a student gets it, with each toolchain that it is meant for.
  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { toolchain: x86_64-unknown-linux-gnu, runner: ubuntu-24.04 }
          - { toolchain: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm }
          - { toolchain: x86_64-apple-darwin, runner: macos-15-intel }
          - { toolchain: aarch64-apple-darwin, runner: macos-latest }
          - { toolchain: x86_64-pc-windows-msvc, runner: windows-latest }
          - { toolchain: x86_64-pc-windows-gnu, runner: windows-latest, binary: x86_64-pc-windows-msvc }
          - { toolchain: aarch64-pc-windows-msvc, runner: windows-11-arm }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      RUSTUP_TOOLCHAIN: stable-${{ matrix.toolchain }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v8
        with:
          name: binary-${{ matrix.binary || matrix.toolchain }}
          path: built
      - run: rustup toolchain install --profile minimal --no-self-update "$RUSTUP_TOOLCHAIN"
      - name: Grade the course
        run: |
          grade=$(echo built/grade-*)
          chmod +x "$grade"
          "$grade" doctor
          "$grade" dev check --no-real-threads
          bash .ci/course-reports "$grade" reports
      - uses: actions/upload-artifact@v7
        with:
          name: reports-${{ matrix.toolchain }}
          path: reports
      - name: Run the tests of the engine
        run: "cargo test --locked --test grader-tests -- --include-ignored doctor:: engine:: known_verdicts:: submission::run_time::"

  same-marks:
    needs: test
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: reports-*
      - run: diff --recursive --unified --from-file reports-x86_64-unknown-linux-gnu reports-*

  release:
    if: github.ref_type == 'tag'
    needs: [suite, same-marks]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    env:
      GH_TOKEN: ${{ github.token }}
      GH_REPO: ${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: binary-*
          merge-multiple: true
      - run: |
          chmod +x grade-x86_64-unknown-linux-gnu
          version=$(./grade-x86_64-unknown-linux-gnu --version)
          if [ "$version" != "grade ${GITHUB_REF_NAME#v}" ]; then
            echo "The tag is $GITHUB_REF_NAME, and Cargo.toml makes $version." >&2
            exit 1
          fi
          sha256sum grade-* > SHA256SUMS
          gh release view "$GITHUB_REF_NAME" > /dev/null ||
            gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" --clobber grade-* SHA256SUMS
