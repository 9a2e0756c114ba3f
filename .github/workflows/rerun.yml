name: Rerun

on:
  schedule:
    # Twice a week, since GitHub drops a cache that is unused for seven days.
    - cron: "17 14 * * 1,4"
  push:
    branches: [main]
    paths: ["inputs/**", "configs/**"]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: rerun

jobs:
  rerun:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - name: Restore the earlier outputs
        uses: actions/cache/restore@v6
        with:
          path: outputs
          key: outputs-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: outputs-
      - name: Rerun what changed
        env:
          REFRESH: ${{ vars.REFRESH_CATCH }}
        run: make rerun SUMMARY="$GITHUB_STEP_SUMMARY"
      - name: Keep the outputs for next time
        if: ${{ !cancelled() }}
        uses: actions/cache/save@v6
        with:
          path: outputs
          key: outputs-${{ github.run_id }}-${{ github.run_attempt }}
      - name: Upload the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: reports
          path: outputs
          include-hidden-files: true # .assess marks the stocks that failed
