"""What a run produces. Every table, figure and document is built from these records alone."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from assess.core.notices import Notice
from assess.core.rows import Row
from assess.inputs.record import InputRecord
from assess.results.audit import AuditLine
from assess.results.estimates import Estimates
from assess.results.fit import Check, Fit

if TYPE_CHECKING:
    from assess.config.saved import RunSettings

KEPT_FROM = ", from the run '"  # ends the part of an update's label that a chapter prints
UNUSED = "unused_"  # starts the key of a survey that an update reads, and does not fit
# What a setting can move: the fit, the first advice year's limits, only the author's ABC, the years
# after that year's catch, or the areas' shares.
Stage = Literal["fit", "limits", "abc", "projection", "shares"]


class FitRecord(TypedDict):
    """Which of a run's results are the fit's, as against the advice's."""

    last_years: dict[str, int]  # by quantity; 0 for one that has no year
    details: list[str]
    facts: list[str]


class Origin(TypedDict):
    """The other config whose limits a member takes."""

    stock: str  # its name
    file: str
    model: str | None
    first_age: int | None
    spawning_unit: str
    reasons: list[str]  # the author's, for an ABC below the maximum


class Facts(TypedDict, total=False):
    """What a saved run holds that is no row of a table. Nothing is computed from them."""

    estimator_title: str
    kept_estimator: dict[str, Any]  # in an update, the settings that made the fit
    harvest_title: str
    stated_settings: dict[str, Any]
    signature: str  # of the settings and inputs
    alternatives_signature: str
    stages: dict[str, dict[Stage, str]]  # by model, a digest of the settings and inputs of each
    fit: FitRecord  # beside it stand the saved fields of `Fit`
    # The advice's.
    members: list[str]
    rules: dict[str, Any]  # the config's `harvest` and `members`, with names spelled as in the rows
    origins: dict[str, Origin]  # by member
    scenarios: dict[str, str]  # each one's definition
    scenario_words: dict[str, str]  # the same, as a sentence
    assumed_catches: list[dict[str, Any]]  # the fields of each `AssumedCatch`
    verdicts: list[dict[str, Any]]  # and of each `Verdict`
    apportionment: dict[str, Any]  # the settings that gave the shares
    catch_as_of: str
    part_years: list[int]  # whose recorded catch is not whole
    unknown_status: str  # why last year's overfishing is unknown
    hidden: dict[str, list[Any]]  # the fields of each `Sum`, by each table that has vessels
    is_redacted: bool  # never in a saved run
    # An evaluation's.
    options: dict[str, Any]
    marginal_models: list[str]  # of a comparison that has penalized ones too
    reference: str  # the scenario from which a profile's changes are measured, if not the base
    base_value: float  # of a profile's parameter, where the base is a point of that profile
    is_reproduced: bool  # whether the refit of a bridge's accepted run gave that run's ABC
    verdict: str
    verdict_of_fits: str  # the same without the ABC, where that is in it
    warnings_of_settings: list[str]  # the codes of those that an edit of the advice could end
    priors: str
    traced: list[str]


@dataclass
class Results:
    """A run, an evaluation of one, or a fit of growth. `kind` is the command that made it."""

    kind: str
    stock: str
    model: str | None
    config: dict[str, Any]
    estimates: Estimates
    details: dict[str, list[Row]] = field(default_factory=dict)  # tidy tables, by name
    data: dict[str, list[Row]] = field(default_factory=dict)  # the inputs, as understood
    inputs: dict[str, InputRecord] = field(default_factory=dict)
    attachments: dict[str, bytes] = field(default_factory=dict)  # the author's prose and template
    checks: list[Check] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)  # the warnings, accepted or not
    labels: list[str] = field(default_factory=list)
    facts: Facts = field(default_factory=Facts)
    versions: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # what was done to inputs with one reading
    audit: list[AuditLine] = field(default_factory=list)  # releases 1.0 and 2.0 made none

    @property
    def open_notices(self) -> list[Notice]:
        return [notice for notice in self.notices if not notice.reason]

    @property
    def warnings(self) -> list[str]:
        """Those that are not accepted, as the author is told them."""
        return list(dict.fromkeys(map(str, self.open_notices)))

    @property
    def name(self) -> str:
        return str(self.config["name"])

    @property
    def year(self) -> int:
        return int(self.config["assessment_year"])

    @cached_property
    def settings(self) -> "RunSettings":
        """What made these results, typed. An update's are those of the fit and shares it kept."""
        from assess.config.saved import saved_settings

        used = {"estimator": self.estimator, "apportionment": self.facts.get("apportionment")}
        used |= self.facts.get("rules", {})
        return saved_settings(self.config | {key: block for key, block in used.items() if block})

    @property
    def estimator(self) -> dict[str, Any]:
        """The estimator's block of the config, which in an update is that of the kept run."""
        return self.facts.get("kept_estimator") or self.config.get("estimator") or {}

    @property
    def apportionment(self) -> dict[str, Any]:
        return self.settings.apportionment.model_dump(mode="json")

    @cached_property
    def fit(self) -> Fit:
        """What the fit said of itself. Its rows are among the run's."""
        return Fit.from_facts(self.facts)

    def add_facts(self, facts: Any) -> None:
        self.facts.update(facts)

    def evaluates(self, run: "Results") -> bool:
        """Whether this evaluation is of a run's config and inputs."""
        ours, theirs = self.facts, run.facts
        if self.kind == "compare" and (
            ours["alternatives_signature"] != theirs["alternatives_signature"]
        ):
            return False
        return ours["signature"] == theirs["signature"]

    @property
    def advice_years(self) -> tuple[int, int]:
        return self.year + 1, self.year + 2
