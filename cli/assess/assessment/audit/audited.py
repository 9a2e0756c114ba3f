"""What the audit's checks look at, and the words that they share."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from assess.assessment.audit.at_age import AtAge
from assess.assessment.read import Assessment
from assess.core.notices import Notice
from assess.core.units import UNKNOWN, rough
from assess.estimators.settings import EstimatorSettings
from assess.harvest.advice import Advice
from assess.results.audit import AuditLine
from assess.results.fit import Fit
from assess.results.results import Results
from assess.results.storage.saved import read_results
from assess.stock.data import StockData

Lines = Iterator[AuditLine]
CHECK_UNITS = "Check the units of both."


@dataclass
class Audited:
    """A run, as far as it has come. Its fit and its advice are empty until they are made."""

    assessment: Assessment
    fit: Fit
    advice: Advice

    @classmethod
    def of(cls, assessment: Assessment) -> "Audited":
        return cls(assessment, Fit(assessment.stock.year), Advice([], {}))

    @property
    def stock(self) -> StockData:
        return self.assessment.stock

    @property
    def estimator(self) -> EstimatorSettings | None:
        """The settings that made the fit, which in an update are the accepted run's."""
        kept = self.assessment.kept
        return (kept.saved.settings if kept else self.assessment.settings).estimator

    @cached_property
    def at_age(self) -> AtAge | None:
        return AtAge.of(self.fit)

    @cached_property
    def last_run(self) -> Results | None:
        """The one that `report.last_run` names."""
        folder = self.assessment.settings.report.last_run
        return read_results(self.stock.reader.path(folder)) if folder else None

    def warned(self, code: str) -> Notice | None:
        """A warning that the inputs have had already, and that need not be given twice."""
        return next((each for each in self.stock.reader.warnings if each.code == code), None)

    def weight(self, value: float) -> str:
        unit = self.stock.units.biomass
        return rough(value) if unit == UNKNOWN else f"{rough(value)} {unit}"


def percent(share: float) -> str:
    if 0 < share < 1e-6:
        return "under 0.0001%"
    return f"{share:,.0%}" if share >= 0.1 else f"{100 * share:.2g}%"


def times(ratio: float) -> str:
    """A ratio, in words that go before its denominator, as in "3 times" or "20% of"."""
    return f"{rough(float(f'{ratio:.2g}'))} times" if ratio >= 1.5 else f"{percent(ratio)} of"


def is_beyond(ratio: float, factor: float) -> bool:
    """Whether two figures are more than a factor apart, either way."""
    return not 1 / factor <= ratio <= factor
