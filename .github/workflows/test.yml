name: test

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: python3 }
          - { os: windows-latest, python: python }
          - { os: macos-latest, python: python3 }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # The runner has no GPU, and Windows' own software driver stops at OpenGL 1.1.
      - name: Install Mesa's llvmpipe
        if: runner.os == 'Windows'
        uses: ssciwr/setup-mesa-dist-win@v3
      - name: Run every check
        run: ${{ matrix.python }} scripts/test.py --slow
        env:
          GALLIUM_DRIVER: llvmpipe
      - name: Report on the driver
        if: ${{ !cancelled() }}
        run: ${{ matrix.python }} scripts/run.py info --check
        env:
          GALLIUM_DRIVER: llvmpipe
