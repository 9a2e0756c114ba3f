"""The control and weights files of the BSAI's rockfish models."""

from collections.abc import Iterable

from assess.core import limits
from assess.core.arrays import Floats
from assess.importers.fields import Fields
from assess.importers.rockfish.bsai_data import KINDS, BsaiData
from assess.importers.rockfish.bsai_orders import AI, EBS

RECRUITMENT, CATCH = "recruitment", "catch"
PENALTIES = (
    "decline_penalty",
    "age_curvature_penalty",
    "year_change_penalty",
    "year_curvature_penalty",
)
_POSITIVE_PHASE = (
    "a phase above 0. To fix this parameter, import with a positive phase, and then give its value "
    "in stock.yaml"
)


class Control:
    """Each method reads one section of the file, and keeps what it finds."""

    def __init__(self, fields: Fields, data: BsaiData) -> None:
        self.fields, self.data = fields, data
        self.sample_sizes: dict[str, Floats] = {}
        self.full_selection: dict[str, float] | None = None
        # Of each survey, composition and penalty: the product of its flags, lambdas and weights.
        self.weights = dict.fromkeys(
            [*data.indices, *data.compositions, RECRUITMENT, CATCH, *PENALTIES], 1.0
        )
        # What is wrong with a survey's settings only if that survey is fitted.
        self.faults: dict[str, list[str]] = {name: [] for name in data.indices}
        self.switched_off("age-specific selectivity")

    def estimated(self, *subjects: str) -> None:
        self.fields.require_estimated(subjects, _POSITIVE_PHASE)

    def estimated_if_fitted(self, subject: str, surveys: Iterable[str]) -> None:
        for name in surveys:
            if (phase := self.fields.phase(f"{name} {subject}")) <= 0:
                field = f"phase of {name} {subject}"
                self.faults[name] += self.fields.unsupported(field, phase, _POSITIVE_PHASE).problems

    def switched_off(self, subject: str) -> None:
        if (phase := self.fields.phase(subject)) > 0:
            self.fields.refuse(f"phase of {subject}", phase, "a phase below 0")

    def last_phases(self) -> None:
        self.switched_off("the stock-recruit curve")
        self.fields.skip("phases of F40 and the projection", 2)
        self.switched_off("historic F")
        self.harmonic_flag()

    def harmonic_flag(self) -> None:
        self.fields.skip("harmonic mean flag", 1)  # which bears only on the model's report

    def flags(self) -> None:
        surveys = list(self.data.indices)
        for name in surveys:
            self._multiply(name, self.fields, f"flag of {name}")
        for name in surveys:
            self.fields.only(f"flag of {name} numbers", 0, "fits to biomass")
        of_surveys = [f"{name}_{kind}" for kind in KINDS for name in surveys]
        for subject in (*of_surveys, CATCH, "fishery_age", "fishery_length"):
            self._multiply(subject, self.fields, f"flag of {subject}")

    def sizes(self, sources: list[str]) -> None:
        """Of sources that share one ragged field."""
        counts = [len(self.data.compositions[source].years) for source in sources]
        sizes = self.fields.ragged(f"{' and '.join(sources)} sample sizes", counts)
        for source, own in zip(sources, sizes, strict=True):
            self.sample_sizes.setdefault(source, own)  # the perch's second set is not used

    def sizes_in_turn(self) -> None:
        for source in self.data.compositions:
            self.sizes([source])

    def ragged_sizes(self, times: int) -> None:
        fleets = [["fishery"], list(self.data.indices)]
        for sources in ([f"{name}_{kind}" for name in own] for own in fleets for kind in KINDS):
            for _ in range(times):
                self.sizes(sources)

    def lambdas(self, *subjects: str | None) -> None:
        """In the file's order, with None for one that the model does not use."""
        for number, subject in enumerate(subjects, 1):
            if subject:
                self._multiply(subject, self.fields, f"lambda {number}")
            else:
                self.fields.skip(f"lambda {number}", 1)

    def read_weights_file(self, fields: Fields) -> None:
        for source in self.data.compositions:
            self._multiply(source, fields, f"weight of {source}")
        fields.finish("composition weights")

    def _multiply(self, subject: str, fields: Fields, field: str) -> None:
        self.weights[subject] *= fields.number(field)
        if subject in (RECRUITMENT, CATCH) and not self.weights[subject]:
            fields.refuse(field, 0, f"a weight on {subject} above 0")


def northern(control: Control, states_constraint: bool) -> None:
    fields, name = control.fields, "survey selectivity constraint"
    control.estimated("logistic selectivity", "fishery selectivity", "survey selectivity")
    control.last_phases()
    constraint = fields.integer(name, -100)
    if constraint in (1, 2):
        fields.refuse(name, constraint, "0 (none) or 3")
    full_selection = {"age": 15, "sd": 0.03}  # in the code, until the file gave them
    if states_constraint:
        age = fields.integer("age of that constraint", 0, limits.AGES)
        full_selection = {"age": age, "sd": fields.number("SD of that constraint")}
    control.full_selection = full_selection if constraint == 3 else None
    control.sizes_in_turn()
    control.lambdas(RECRUITMENT, "survey", CATCH, *[None] * 4, *PENALTIES)
    for number in range(12, 16):
        fields.only(f"lambda {number}", 1, "with the compositions' weights in the weights file")


def _start_of_2018(control: Control) -> None:
    control.estimated("logistic selectivity", "fishery selectivity")
    control.estimated_if_fitted("selectivity", [AI, EBS])
    control.estimated_if_fitted("catchability", [EBS])
    control.last_phases()
    control.sizes_in_turn()


def perch_2018(control: Control) -> None:
    _start_of_2018(control)
    control.lambdas(RECRUITMENT, AI, None, CATCH, *control.data.compositions, *PENALTIES, EBS)


def rougheye_2018(control: Control) -> None:
    _start_of_2018(control)
    unused, compositions = [None] * 4, control.data.compositions
    control.lambdas(RECRUITMENT, AI, CATCH, *unused, *PENALTIES, *compositions, EBS)


def rougheye_2024(control: Control) -> None:
    fields, surveys = control.fields, control.data.indices
    control.estimated("logistic selectivity", "fishery selectivity")
    control.estimated_if_fitted("slope", surveys)
    control.estimated_if_fitted("a50", surveys)
    fields.skip("phases of the surveys' double normal", 4 * len(surveys))
    control.estimated_if_fitted("catchability", surveys)
    fields.skip("phase of the projection", 1)
    control.switched_off("historic F")
    control.harmonic_flag()
    control.flags()
    control.ragged_sizes(times=1)
    control.lambdas(RECRUITMENT, CATCH, *[None] * 4, *PENALTIES)


def perch_2024(control: Control) -> None:
    fields, surveys = control.fields, control.data.indices
    control.estimated_if_fitted("selectivity", surveys)
    control.estimated("fishery selectivity")
    control.estimated_if_fitted("catchability", surveys)
    fields.skip("phase of the projection", 1)
    control.switched_off("historic F")
    control.estimated("M")
    fields.skip("phase of M deviations", 1)
    control.estimated("mean F", "F deviations", "recruitment deviations", "initial recruitment")
    fields.only("composition likelihood", 1, "the multinomial, and not the Dirichlet-multinomial")
    fields.skip("phases of the Dirichlet-multinomial", 2 * len(surveys) + 2)
    control.harmonic_flag()
    control.flags()
    control.ragged_sizes(times=2)
    control.lambdas(RECRUITMENT, CATCH, *PENALTIES)
