"""Refusing a catch report that its run could not write, without running the stock."""

from assess.assessment.read import Assessment
from assess.assessment.recording.results import catch_facts, results_of
from assess.assessment.update_year.kept_fit import record_fit
from assess.config.load import Config
from assess.report.off_year import off_year
from assess.results.estimates import Estimates
from assess.results.fit import Fit


def check_catch_report(config: Config, assessment: Assessment) -> None:
    """The report's own checks are applied to the part of a run that the inputs determine."""
    stock = assessment.stock
    run = results_of(config, assessment, "run", Estimates())
    for year, catch in stock.catch.by_year().items() if stock.catch else ():
        run.estimates.add("catch", catch, year=year)
    run.facts.update(catch_facts(stock))
    record_fit(assessment.given_fit or Fit(stock.year), run)
    off_year(run)
