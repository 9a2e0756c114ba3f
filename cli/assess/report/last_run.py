"""What the chapter knows of the last accepted run."""

import json
from dataclasses import dataclass

from assess.config.settings import RunSettings
from assess.core.rows import Row
from assess.results.attachments import LAST_RUN
from assess.results.estimates import Estimate, Estimates
from assess.results.results import Results


@dataclass(frozen=True)
class LastRun:
    data: dict[str, list[Row]]
    titles: list[str | None]  # of its estimator and its rule
    saved_series: dict[str, list[tuple[int, float]]]
    summary: Results  # with only the estimates of its summary

    @property
    def settings(self) -> RunSettings:
        return self.summary.settings

    @property
    def year(self) -> int:
        return self.summary.year

    def series(self, quantity: str) -> dict[int, float]:
        return dict(self.saved_series.get(quantity, []))

    def new_years(self, key: str, years: list[int]) -> list[int]:
        if key not in self.data:
            return [year for year in years if year > self.year]
        known = {row.get("year") for row in self.data[key]}
        return [year for year in years if year not in known]


def last_run(results: Results) -> LastRun | None:
    if LAST_RUN not in results.attachments:
        return None
    record = json.loads(results.attachments[LAST_RUN])
    estimates = Estimates(Estimate(*row) for row in record["summary"])
    summary = Results("run", "", None, record["config"], estimates, facts=record["facts"])
    return LastRun(record["data"], record["titles"], record["series"], summary)
