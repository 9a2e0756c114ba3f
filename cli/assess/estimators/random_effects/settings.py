"""The config of the random-effects estimator."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field

from assess.core.estimable import Bounded, between
from assess.core.settings import (
    Area,
    Areas,
    Cv,
    Name,
    NonNegative,
    Positive,
    Settings,
    Year,
    checks,
    either,
)
from assess.core.table_file import TableFile
from assess.core.words import Paragraph, capitalized, joined, said
from assess.estimators.settings import Circumstances, EstimatorSettings
from assess.results.traits import Has
from assess.stock.settings import SurveyUse

Sharing = Literal["shared", "by_area"]


class BoundedCatchability(Bounded):
    """An index's catchability, estimated within bounds."""

    by_area: bool = False
    """Whether each area has its own catchability."""


if TYPE_CHECKING:
    ExtraCv = bool | float | Bounded
    Catchability = Sharing | float | BoundedCatchability
else:

    def _form_of_extra_cv(value: Any) -> str:
        if isinstance(value, dict | Bounded):
            return "block"
        return "flag" if isinstance(value, bool) else "number"

    def _form_of_catchability(value: Any) -> str:
        if isinstance(value, dict | Bounded):
            return "block"
        return "word" if isinstance(value, str) and value[:1].isalpha() else "number"

    ExtraCv = either(
        _form_of_extra_cv, flag=bool, number=Annotated[NonNegative, Field(le=3)], block=Bounded
    )
    Catchability = either(
        _form_of_catchability, word=Sharing, number=Positive, block=BoundedCatchability
    )

SURVEY = "survey"
_PROCESS_ERRORS = {
    "shared": "is the same in all strata",
    "by_area": "is estimated for each area",
    "by_stratum": "is estimated for each stratum",
}
_VARIANCES = {"sum": r"(\text{CV}_t + \tau)^2", "quadrature": r"\text{CV}_t^2 + \tau^2"}
_ZEROS = {
    "drop": "is left out of the fit",
    "small_constant": "is replaced by a small constant",
    "tweedie": "is fitted with Tweedie errors, which replace the lognormal ones",
}


class Zeros(Settings):
    """What to do with a value of zero, which has no logarithm."""

    shorthand = "method"
    method: Literal["drop", "small_constant", "tweedie"] = "drop"
    """Leave zeros out, replace them, or fit the whole series with a Tweedie distribution."""
    constant: Positive = 0.0001
    """The value that replaces a zero under `small_constant`."""
    cv: Cv = 1.5
    """The CV of a zero that is kept."""


class LogNormalPrior(Settings):
    """A lognormal prior: a normal distribution for the log of a parameter, as in rema."""

    median: Positive
    """The median, on the natural scale."""
    log_sd: Cv
    """The standard deviation on the log scale."""


class Index(Settings):
    """An additional index of biomass, on any scale."""

    has_many_choices = True
    shorthand = "data"
    data: TableFile
    """The table of index values by year, and by stratum or area."""
    catchability: Catchability = "shared"
    """Estimate one catchability (`shared`) or one for each area (`by_area`), fix it at a number, or
    estimate it within `bounds`.
    """
    catchability_prior: LogNormalPrior | None = None
    """A prior on each catchability. The index's `weight` does not multiply the prior."""
    weight: Positive = 1.0
    """The data weight, which multiplies the index's negative log-likelihood."""
    covers: Areas | None = None
    """The strata or areas that it samples. The default is all those that its rows name."""
    extra_cv: ExtraCv = False
    """An amount to add to each CV, or `true` or `bounds` to estimate it."""
    zeros: Zeros = Zeros.default()
    """What to do with the index's zeros."""

    @property
    def is_by_area(self) -> bool:
        """Whether each area has a catchability of its own."""
        q = self.catchability
        return q.by_area if isinstance(q, BoundedCatchability) else q == "by_area"

    @property
    def catchability_words(self) -> str:
        """What follows "catchability q"."""
        q = self.catchability
        if isinstance(q, float):
            return f", which is fixed at {q:g}"
        owner = " for each area" if self.is_by_area else ""
        return f"{owner}, {q.words}" if isinstance(q, Bounded) else owner

    @checks()
    def _fixed_has_no_prior(self) -> None:
        if isinstance(self.catchability, float) and self.catchability_prior:
            raise ValueError(
                "a fixed `catchability` cannot have a `catchability_prior`. Remove one of them"
            )


class RandomEffects(EstimatorSettings):
    """A random walk in log biomass for each stratum."""

    title = "Random-effects model"
    gives = Has.INDICES | Has.LIKELIHOOD | Has.RANDOM_WALK
    method: Literal["random_effects"] = "random_effects"
    survey: TableFile
    """Biomass and its uncertainty by year, stratum and species."""
    process_error: Literal["shared", "by_area", "by_stratum"] = "by_area"
    """Which strata share a process error, the standard deviation of annual changes in log biomass.
    Species never share one.
    """
    process_error_sd: Bounded | None = None
    """Bounds on each process error standard deviation."""
    process_error_prior: LogNormalPrior | None = None
    """A prior on each process error standard deviation."""
    intervals: Literal["delta", "integrated"] = "delta"
    """Confidence intervals by the delta method, as in rema, or wider intervals that are integrated
    over the uncertainty in the process errors.
    """
    pool: dict[Area, Areas] = {}
    """New strata, each the sum of those listed. `areas` and indices use the new names."""
    extra_cv: ExtraCv = False
    """An amount to add to each survey CV, or `true` or `bounds` to estimate it."""
    extra_cv_form: Literal["sum", "quadrature"] = "sum"
    """How an extra CV is added, for the survey and all indices: cv + extra, as rema has since 2025,
    or √(cv² + extra²).
    """
    zeros: Zeros = Zeros.default()
    """What to do with the survey's zeros."""
    indices: dict[Name, Index] = {}
    """Additional indices, by name."""
    start_year: Year | None = None
    """The first year of the model. The default is the earliest year of any table."""

    @checks("indices")
    @staticmethod
    def _names_are_free(indices: dict[str, Index]) -> None:
        if taken := indices.keys() & {SURVEY, "total", "process", "last_assessment"}:
            raise ValueError(f"the name '{min(taken)}' is taken. Give this index another name")

    def survey_uses(self) -> list[SurveyUse]:
        indices = [
            SurveyUse(f"index_{name}", index.data, "index", catchability=None)
            for name, index in self.indices.items()
        ]
        return [SurveyUse(SURVEY, self.survey), *indices]

    def pools(self) -> dict[str, list[str]]:
        return self.pool

    def optional_sources(self) -> list[str]:
        return list(self.indices)

    def without(self, source: str) -> Self:
        kept = {name: index for name, index in self.indices.items() if name != source}
        return self.model_copy(update={"indices": kept})

    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        yield said(
            "The logarithm $x$ of the biomass in each stratum follows a random walk:",
            tex=r"x_{t+1} = x_t + \eta_t, \quad \eta_t \sim N(0, \sigma^2)",
        )
        variance = _VARIANCES[self.extra_cv_form] if self.extra_cv else r"\text{CV}_t^2"
        yield said(
            r"The process error standard deviation $\sigma$ {}. The survey biomass estimate $B$ "
            "has lognormal observation error:",
            _PROCESS_ERRORS[self.process_error]
            + (f", and lies {between(sd.bounds)}" if (sd := self.process_error_sd) else ""),
            tex=rf"\ln B_t \sim N\left(x_t, \ln(1 + {variance})\right)",
        )
        if extra := self.extra_cv:
            yield said(r"The extra CV $\tau$ is {}.", _extra_cv_words(extra))
        for name, index in self.indices.items():
            yield said(
                "{} is fitted too, with a weight of {}{}. It is proportional to the biomass of the "
                "strata $s$ that it covers, with {} catchability $q${}:",
                capitalized(run.index_title(name)),
                f"{index.weight:g}",
                _with_extra_cv(index.extra_cv),
                "a" if index.is_by_area else "one",
                index.catchability_words,
                tex=r"\hat{I}_t = q \sum_s \exp(x_{s,t})",
            )
        if run.has_zeros:
            yield said("A survey estimate of zero {}.", _ZEROS[self.zeros.method])
        if self.pool:
            yield said("Before the fit, strata are pooled into {}.", joined(self.pool))
        yield said(
            "The annual log biomasses are random effects, which are integrated out by the Laplace "
            "approximation, and the parameters are estimated by maximum likelihood. Confidence "
            "intervals {}. After the last survey, biomass stays at its last estimate.",
            "are integrated over the uncertainty in the process errors"
            if self.intervals == "integrated"
            else "are calculated by the delta method",
        )

    def notes(self, run: Circumstances) -> Iterator[str]:
        if self.extra_cv_form == "quadrature":
            yield "Any extra CV is added in quadrature."
        priors = {"The process error": self.process_error_prior}
        for name, index in self.indices.items():
            priors[f"The catchability of {run.index_title(name)}"] = index.catchability_prior
        for subject, prior in priors.items():
            if prior:
                spread = f"a median of {prior.median:g} and a log-scale SD of {prior.log_sd:g}"
                yield f"{subject} has a prior, with {spread}."


def _extra_cv_words(extra: ExtraCv) -> str:
    if isinstance(extra, Bounded):
        return extra.words
    return "estimated" if extra is True else f"{extra:g}"


def _with_extra_cv(extra: ExtraCv) -> str:
    if isinstance(extra, Bounded):
        return f" and an extra CV {between(extra.bounds)}"
    return " and an extra CV" if extra else ""
