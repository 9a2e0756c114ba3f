"""The data files of the BSAI's rockfish models: the sections that they share, and each order."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats, Ints
from assess.importers.fields import Fields
from assess.importers.rockfish import blocks
from assess.results.storage.names import file_name

FORMS = {1: "logistic", 2: "double_logistic", 3: "bicubic_spline", 4: "cubic_spline"}
EQUILIBRIUM, OWN_MEAN = 2, 3  # options for the initial ages
KINDS = ("age", "length")
MOST_SURVEYS = MOST_BINS = 100
# The names of our other tables, which a survey's must not take.
_TAKEN = {"catch", "fishery", "maturity", "maturity_samples", "ageing_error", "age_to_length"}
_TAKEN |= {"weight_at_age", "fishery_weight_at_age", "fishery_ages", "fishery_lengths"}

Prior = tuple[float, float]  # its mean and CV


class BsaiData:
    """Each method reads one section of the file, and keeps what it finds."""

    def __init__(self, fields: Fields) -> None:
        """All layouts begin alike, through the catch."""
        self.fields, self.warnings = fields, list[str]()
        first = fields.year("styr")
        if (fishery_start := fields.year("styr_fish")) != first:
            fields.refuse("styr_fish", fishery_start, "a fishery that starts in styr")
        last = fields.integer("endyr", fishery_start + 2, first + limits.MODEL_YEARS)
        self.years = np.arange(first, last + 1)
        self.peels = fields.integer("yrs_r", 0, last - fishery_start - 2)
        age_count = fields.integer("nages", 3, limits.AGES)
        observed_count = fields.integer("nages in data", 3, age_count)
        self.ages = self._ages("ages in model", age_count)
        self.observed_ages = self._ages("ages in age comps", observed_count)
        if self.observed_ages[0] != self.ages[0]:
            raise fields.error("ages in age comps", f"these must start at {self.ages[0]}.")
        self.oldest_selected = self.ages[fields.integer("nselages", 3, age_count) - 1]
        fields.integer("recage", int(self.ages[0]), int(self.ages[0]))
        self.lengths = fields.numbers("lengths", fields.integer("nlen", 2, limits.LENGTH_BINS))
        fished = np.arange(fishery_start, last + 1)
        count = fields.integer("nyear fish", len(fished), len(fished))
        if (fields.years("yrs fish", count) != fished).any():
            raise fields.error("yrs fish", f"expected each year from {fishery_start} to {last}.")
        self.catch = fields.numbers("catch biomass", count)

        self.indices: dict[str, blocks.Index] = {}  # by survey
        self.compositions: dict[str, blocks.Samples] = {}  # by source, in the control file's order
        self.catchability: dict[str, Prior] = {}  # one with no prior is free
        self.availability: dict[str, Floats] = {}
        self.mortality: Prior | None = None
        self.maturity: Floats | None = None  # [age], if it is not fitted to the samples
        self.maturity_samples: list[blocks.MaturitySample] = []

    @property
    def last_year(self) -> int:
        return int(self.years[-1] - self.peels)

    def _ages(self, name: str, count: int) -> Ints:
        written = self.fields.integers(name, count, 0, limits.AGES)
        ages = written[0] + np.arange(count)
        if (written != ages).any():
            at = (written != ages).argmax()
            self.warnings.append(
                f"The {name} have {written[at]} in place of {ages[at]}. They were read as every "
                f"age from {ages[0]} to {ages[-1]}."
            )
        return np.asarray(ages)

    def surveys_in_turn(self, *names: str) -> None:
        for name in names:
            (self.indices[name],) = blocks.read_indices(self.fields, [name])

    def named_surveys(self) -> None:
        count = self.fields.integer("number of surveys", 1, MOST_SURVEYS)
        written = self.fields.word("names of the surveys").split("%")
        if len(written) != count or written[0].replace(".", "").isdigit():
            raise self.fields.error("names of the surveys", f"expected {count}, joined by %.")
        names: list[str] = []
        for name in written:
            names.append(file_name(name, _TAKEN | {each.lower() for each in names}))
        self.indices = dict(zip(names, blocks.read_indices(self.fields, names), strict=True))
        blocks.read_indices(self.fields, [f"{name} numbers" for name in names])

    def matrices(self) -> None:
        """The file has a column for each true age, and we have a row."""
        count = len(self.ages)
        self.ageing_error = self.fields.matrix("aging error matrix", count, count, 0, 1).T
        self.age_to_length = self.fields.matrix("length matrix", len(self.lengths), count, 0, 1).T

    def compositions_in_turn(self, *fleets: str) -> None:
        for fleet in fleets:
            for kind in KINDS:
                self.ragged_compositions(kind, fleet)

    def ragged_compositions(self, kind: str, *fleets: str) -> None:
        sources = [f"{fleet}_{kind}" for fleet in fleets]
        name, most = " and ".join(sources), len(self.years)
        bins = self.observed_ages if kind == "age" else self.lengths
        counts = self.fields.integers(f"number of years with {name}", len(fleets), 0, most)
        years = self.fields.ragged_years(f"years with {name}", counts)
        for source, own in zip(sources, years, strict=True):
            self.compositions[source] = blocks.read_amounts(self.fields, source, own, bins)

    def weights(self, by_year: bool) -> None:
        def read(name: str) -> Floats:
            if by_year:
                return self.fields.matrix(name, len(self.years), len(self.ages))
            return self.fields.numbers(name, len(self.ages))

        self.population_weight = read("population weight at age")
        self.fishery_weight = read("fishery weight at age")

    def maturity_at_age(self) -> None:
        self.maturity = self.fields.numbers("proportion mature", len(self.ages), 0, 1)

    def first_year(self) -> None:
        fields, name = self.fields, "option for the initial age comps"
        self.spawning_month = fields.number("spawning month", 1, 12.999)
        self.initial_option = fields.integer(name, 1, 3)
        if self.initial_option not in (EQUILIBRIUM, OWN_MEAN):
            fields.refuse(name, 1, "2, an equilibrium, or 3, deviations about their own mean")
        fields.only("historical catch", 0, "none")

    def recruitment(self) -> None:
        self.fields.only("stock-recruitment option", 1, "variation about the mean")
        self.fixed_recruitments = self.fields.integer("fixedrec_yrs", 0, 100)
        self.sigma = self.fields.number("sigr", 1e-6, 5)

    def prior(self, name: str) -> Prior:
        mean = self.fields.number(f"prior mean of {name}", 1e-12)
        return mean, self.fields.number(f"prior cv of {name}", 1e-12, 10)

    def selectivity(self, bins_come_first: bool = True) -> None:
        fields, bins_name = self.fields, "number of selectivity bins"
        self.form = FORMS[fields.integer("selectivity form", 1, 4)]

        def read_bins() -> int:
            count = fields.integer(bins_name, 0, MOST_BINS)
            if count != 1 and self.form != "bicubic_spline":
                fields.refuse(bins_name, count, f"one bin for a {self.form.replace('_', ' ')}")
            return count

        bins = read_bins() if bins_come_first else 0
        first, last = self.years[[0, -1]]
        self.first_fitted_year = fields.integer("start year for fitting selectivity", first, last)
        fields.only("sel_fixedyrs", 0, "selectivity fitted to the last year")
        bins = bins if bins_come_first else read_bins()
        starts = fields.years("start years of the selectivity bins", bins)
        if self.form == "cubic_spline" and bins == 1 and starts[0] != self.first_fitted_year:
            fields.refuse("start years of the selectivity bins", starts[0], "the first fitted year")
        fields.skip("sigmas of selectivity deviations", 4)
        self.year_nodes = fields.integer("year nodes", 0, 30)
        self.age_nodes = fields.integer("age nodes", 0, 30)

    def survey_forms(self) -> None:
        for name in self.indices:
            self.fields.only(f"selectivity form of {name}", 1, "the logistic")

    def tie_to_survey(self, is_used: bool) -> None:
        name = "option to constrain the fishery selectivity to the survey's"
        if is_used:
            self.fields.only(name, 0, "no constraint")
        else:
            self.fields.skip(name, 1)
        self.fields.skip("prior SDs of that constraint", 2)

    def maturity_in_turn(self) -> None:
        """Two collections. What follows them is for plots."""
        ages, collections = self._maturity_ages(), []
        for name in ("maturity collection 1", "maturity collection 2"):
            collections += self._collections(name, 1, ages)
        self._keep_samples(ages, collections)

    def ragged_maturity(self) -> None:
        ages = self._maturity_ages()
        if self.fields.integer("switch for reading maturity", -100) == 1:
            self.maturity_at_age()
        count = self.fields.integer("number of maturity collections", 0, MOST_SURVEYS)
        self._keep_samples(ages, self._collections("maturity collections", count, ages))

    def _maturity_ages(self) -> Ints:
        count = self.fields.integer("number of maturity ages", 1, limits.AGES)
        return self.fields.integers("maturity ages", count)

    def _collections(self, name: str, count: int, ages: Ints) -> list[Floats]:
        """Each as rows of age, fish sampled and fish mature."""
        fields = self.fields
        counts = fields.integers(f"{name}, number of ages", count, 0, len(ages))
        columns = (
            fields.ragged(f"{name}, ages", counts, ages.min(), ages.max()),
            fields.ragged(f"{name}, fish observed", counts),
            fields.ragged(f"{name}, fish mature", counts),
        )
        return [np.column_stack(own) for own in zip(*columns, strict=True)]

    def _keep_samples(self, ages: Ints, collections: list[Floats]) -> None:
        weights = self.fields.numbers("lambda for maturity data", len(ages))
        weight_of = dict(zip(ages, weights, strict=True))
        self.maturity_samples = [
            (number, age, sampled, mature, weight_of.get(age, 1.0))
            for number, rows in enumerate(collections, 1)
            for age, sampled, mature in rows
        ]
