name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      # The tests download the public data sets to this folder, and fail if they cannot.
      BESTMEMBER_TEST_DATA: ${{ github.workspace }}/.public_data_cache
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          # The last is the default, and .ci/run finds the others.
          python-version: |
            3.14
            3.13
            3.12
            3.11
      - uses: actions/cache@v4
        with:
          path: ${{ env.BESTMEMBER_TEST_DATA }}
          key: public-data-${{ hashFiles('workflow/lib/bestmember/public/registry.txt') }}
          restore-keys: public-data-
      - run: .ci/run
