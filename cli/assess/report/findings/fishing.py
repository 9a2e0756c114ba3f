"""Fishing mortality in the last whole year, and at its highest."""

from assess.report import nodes
from assess.report.findings.sentence import Finding, is_shown, with_interval
from assess.report.numbers import Style
from assess.report.tables.series import fitted_series
from assess.results.results import Results


def fishing_findings(results: Results) -> list[Finding]:
    def show(rate: float) -> str:
        return str(Style.of(results).number("fishing_mortality", rate))

    series = fitted_series(results, "fishing_mortality")
    rows = [row for year, row in series.items() if year < results.year]
    if not (rows and is_shown(rows[-1].estimate)):
        return []
    last, highest = rows[-1], max(reversed(rows), key=lambda row: row.estimate)
    said = f"Fishing mortality in {last.year} is estimated at {with_interval(last, show)}"
    # A confidential year might be the highest.
    if highest is not last and all(is_shown(row.estimate) for row in rows):
        said += f"; the highest estimate is {show(highest.estimate)} in {highest.year}"
    return [nodes.text(said)]
