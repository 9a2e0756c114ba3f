"""The control files of the Gulf of Alaska's rockfish models. Their length tells them apart."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from assess.core.errors import InputError, listed
from assess.importers.fields import Fields

NORMAL, LOGNORMAL = 1, 2  # forms of the survey's likelihood
BIAS_CORRECTED = 2  # a form of the recruitment penalty
_POSITIVE_PHASE = "a phase above 0, since the fixed values are in the model's code"


class Prior(NamedTuple):
    median: float
    log_sd: float
    is_estimated: bool


class Control:
    """Each method reads one section of the file, and keeps what it finds."""

    def __init__(self, fields: Fields) -> None:
        self.fields = fields
        fields.word("model name")
        fields.word("data file name")
        self.priors: dict[str, Prior] = {}
        self.weights: dict[str, float] = {}
        self.survey_form: int | None = None  # perch has one of its own
        self.bias_correction = False
        self.yield_ratio = 0.0  # the last field of every model

    def estimated(self, *subjects: str) -> None:
        self.fields.require_estimated(subjects, _POSITIVE_PHASE)

    def selectivity_phases(self) -> None:
        self.estimated("fishery selectivity", "survey selectivity")
        self.fields.skip("phase of the second survey's selectivity", 1)

    def prior(self, name: str) -> None:
        median = self.fields.number(f"prior center of {name}", 1e-12)
        log_sd = self.fields.number(f"prior SD of {name}", 0, 10)
        self.priors[name] = Prior(median, log_sd, self.fields.phase(name) > 0)

    def weight(self, subject: str, is_needed: bool = False) -> None:
        self.weights[subject] = self.fields.number(f"weight of {subject}")
        if is_needed and not self.weights[subject]:
            self.fields.refuse(f"weight of {subject}", 0, "a weight above 0")

    def data_weights(self) -> None:
        self.last_early_year = self.fields.year("last year of the early catch")
        self.weight("early catch", is_needed=True)
        self.weight("later catch", is_needed=True)
        self.fields.skip("weight of CPUE", 1)
        self.weight("survey", is_needed=True)
        self.fields.only("weight of the second survey", 0, "with one survey")
        for source in ("fishery_age", "survey_age", "fishery_length", "survey_length"):
            self.weight(source)
        self.fields.only("weight of the second survey's lengths", 0, "with one survey")
        self.weight("recruitment", is_needed=True)

    def f_penalty(self) -> None:
        self.weight("F deviations")
        self.fields.skip("weight of mean selectivity", 1)


def _northern_or_dusky(control: Control, can_estimate_sizes: bool) -> None:
    fields = control.fields
    fields.only("recruitment type", 3, "variation about a mean")
    fields.skip("years of estimated recruitment", 2)
    control.bias_correction = fields.integer("recruitment penalty form", 1, 2) == BIAS_CORRECTED
    for fleet in ("fishery", "survey", "second survey"):
        fields.only(f"selectivity type of the {fleet}", 2, "the logistic")
    fields.skip("numbers of selected ages", 3)
    control.estimated("F deviations", "mean F", "recruitment deviations")
    control.selectivity_phases()
    control.prior("M")
    fields.skip("prior of steepness", 3)
    control.prior("sigma R")
    control.prior("q")
    fields.skip("prior of the second survey's q", 3)
    if can_estimate_sizes:
        if (phase := fields.phase("sample sizes")) > 0:
            fields.refuse(
                "phase of sample sizes", phase, "a phase below 0, which uses the given sample sizes"
            )
        fields.skip("switches of the likelihoods", 4)
    control.data_weights()
    fields.skip("weights of the selectivity penalties", 6)
    control.f_penalty()
    control.survey_form = fields.integer("form of the survey's likelihood", NORMAL, LOGNORMAL)
    fields.skip("starting mean recruitment", 1)
    fields.only("weight of unfished recruitment", 0, "with no stock-recruit curve")
    fields.skip("styles of sample size", 2)


def _perch(control: Control, has_maturity_phase: bool) -> None:
    fields = control.fields
    fields.skip("years of estimated recruitment", 2)
    control.estimated("F deviations", "mean F", "recruitment deviations")
    if has_maturity_phase:
        control.estimated("maturity")
    control.selectivity_phases()
    for name in ("M", "sigma R", "q"):
        control.prior(name)
    fields.skip("prior of the second survey's q", 3)
    control.data_weights()
    control.f_penalty()
    fields.skip("starting mean recruitment", 1)


# By the number of fields: the model, and the order of its sections.
_ORDERS: dict[int, tuple[str, Callable[[Control], None]]] = {
    64: ("northern", partial(_northern_or_dusky, can_estimate_sizes=True)),
    59: ("dusky", partial(_northern_or_dusky, can_estimate_sizes=False)),
    39: ("perch", partial(_perch, has_maturity_phase=True)),
    38: ("perch", partial(_perch, has_maturity_phase=False)),
}


def read_control(fields: Fields) -> tuple[str, Control]:
    """The model's name, and its settings."""
    if fields.remaining not in _ORDERS:
        known = listed(f"{count} for {model}" for count, (model, _) in _ORDERS.items())
        raise InputError(
            f"{fields.shown}: this has {fields.remaining} fields, but the Gulf control files that "
            f"assess can read have {known}. Give the control file that goes with the data file."
        )
    model, read = _ORDERS[fields.remaining]
    with fields.read_as(f"the control file of Gulf {model}"):
        control = Control(fields)
        read(control)
        control.yield_ratio = fields.number("yield ratio")
    return model, control
