name: Tests and installers

on:
  push:
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

defaults:
  run:
    shell: bash

jobs:
  linux:
    runs-on: ubuntu-latest
    # A build needs the glibc that it was made on, so it is made on Debian 12.
    container:
      image: python:3.11-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v6
      - run: bash .ci/run
      - run: python installer/run.py test -q --exhaustive -m exhaustive
      - uses: actions/upload-artifact@v7
        with:
          name: Linux
          path: |
            dist/*.deb
            dist/*.tar.gz

  desktop:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: windows-latest
            python: .venv/Scripts/python
            platform: windows
            programs: dist/clsc-desktop
          - os: macos-latest
            python: .venv/bin/python
            platform: cocoa
            programs: dist/CLSC Desktop.app/Contents/MacOS
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Tests, off screen
        run: python installer/run.py test -q
        env:
          QT_QPA_FONTDIR: ${{ runner.os == 'Windows' && 'C:/Windows/Fonts' || '' }}
      - name: Keys, in a real window
        run: ${{ matrix.python }} -m pytest -q tests/window/frame/test_shortcuts.py
        env:
          CLSC_TEST_PLATFORM: ${{ matrix.platform }}
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress
      - run: python -m installer.build
      - name: The built programs
        run: ${{ matrix.python }} -m installer.smoke_test "${{ matrix.programs }}"
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ runner.os }}
          path: |
            dist/*-setup.exe
            dist/*.dmg
