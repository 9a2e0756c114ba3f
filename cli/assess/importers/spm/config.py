"""From a projection's files to a config for `numbers_at_age` and Tier 3."""

import math
from pathlib import Path

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.core.errors import InputError, year_spans
from assess.core.frozen import frozen
from assess.core.units import TONNES_IN, UNKNOWN
from assess.importers.fields import Fields
from assess.importers.imported import UNKNOWN_NUMBERS, Config, Imported, Noted, assumed, stock_name
from assess.importers.spm.setup import Layout, Setup, setup_file
from assess.importers.status_years import approaching_in
from assess.population.population import weights_as_in_spm

MOST_GEARS = 50
USUAL_FIXED_CATCHES = 3  # the assessment year's, and the two advice years'
CONSTANT_UP_TO = 5  # simulations, at which the programs take mean recruitment
LARGEST_YIELD = 0.5  # of the biomass; a larger optimum yield caps no catch
SAME = 0.02  # as a share, for the last recruits to be the youngest fish


@frozen
class Unstated:
    """What the files do not hold, and the user may give."""

    units: str = UNKNOWN  # of the files' catches
    assessment_year: int | None = None
    recruits: str | None = None  # `total` or `per-sex`
    first_age: int | None = None
    catch_file: Path | None = None


class Species:
    """A species file, whose fields are read in the order that they are written."""

    def __init__(self, fields: Fields, layout: Layout, result: Imported) -> None:
        self.file, self.name = fields.shown, fields.word("name")
        self.is_sea_lion_prey = bool(fields.integer("sea lion flag", 0, 1))
        self.has_constant_buffer = bool(fields.integer("constant-buffer flag", 0, 1))
        gears = fields.integer("number of gears", 1, MOST_GEARS)
        sexes = fields.integer("number of sexes", 1, 2)
        self.recent_f = fields.number("mean F", 0, 10)
        self.f_multiplier = fields.number("author's F multiplier", 0, 1)
        self.abc_spr = fields.number("ABC SPR", 0.01, 0.99)
        self.ofl_spr = fields.number("OFL SPR", 0.01, 0.99)
        self.spawning_month = fields.number("spawning month", 1, 12.999)
        ages = fields.integer("number of ages", 2, limits.AGES)

        def by_sex_and_gear(field: str, high: float = 1e30) -> Floats:
            return fields.matrix(field, sexes * gears, ages, high=high).reshape(sexes, gears, ages)

        self.gear_shares = fields.numbers("each gear's share of F", gears, 0, 1)  # [gear]
        self.natural_mortality = fields.matrix("natural mortality", sexes, ages, high=10)
        maturity = fields.matrix("maturity", 1 if layout.is_early else sexes, ages, high=1)
        self.maturity = maturity[0]  # [age], of females
        self.spawning_weight = fields.numbers("spawning weight", ages)  # [age], of females
        self.fishery_weight = by_sex_and_gear("fishery weight")  # [sex, gear, age]
        self.selectivity = by_sex_and_gear("selectivity", high=1e3)  # [sex, gear, age]
        self.numbers = fields.matrix("numbers at age", sexes, ages)  # [sex, age]
        self.recruits = _read_recruits(fields, layout, result)  # [year]

    @property
    def population_weight(self) -> Floats:
        """[sex, age]"""
        return weights_as_in_spm(self.spawning_weight, self.fishery_weight.swapaxes(0, 1))


def _read_recruits(fields: Fields, layout: Layout, result: Imported) -> Floats:
    """The spawning biomasses that follow are never read, since no stock-recruit curve is fitted."""
    field = "number of recruitments"
    count = fields.number(field)
    beside = fields.left_on_line()
    if count % 1 or not 1 <= count <= limits.MODEL_YEARS or 0 < beside < count:
        raise fields.error(
            field,
            f"expected a count, and found {'a row' if beside else f'{count:g}'}. The file may have "
            f"a row more than {layout.name} reads, such as a second row of spawning weights. The "
            "program would then print nonsense. Remove that row.",
        )
    is_alone = not beside
    recruits = np.array([fields.number("recruitments", 1e-30) for _ in range(int(count))])
    # One comment among them heads the next block. With more, each has a line of its own.
    if is_alone and fields.comments_among(len(recruits)) == 1 < count - 1:
        raise fields.error(
            "recruitments", f"there are fewer than the {count:g} that the file declares."
        )
    if extra := fields.left_before_comment() or (fields.left_on_line() if is_alone else 0):
        result.notes.append(
            f"{fields.shown}, line {fields.next_line}: left out {extra} of the recruitments, "
            f"beyond the {count:g} that the file declares, as the program does."
        )
    return recruits


def import_spm(path: Path, unstated: Unstated) -> Imported:
    path, result = setup_file(path), Imported("")
    setup = Setup(path, unstated.catch_file, result)
    species = Species(Fields(setup.species_file), setup.layout, result)
    result.origin = f"Imported from {path.name} and {setup.species_file.name}, as files of "
    result.origin += f"{setup.layout.name}."
    year = _assessment_year(setup, unstated.assessment_year, result)
    unit, scalar = _unit_and_scalar(setup.scalar, unstated.units, result)
    catches = {each: catch / scalar for each, catch in setup.catches.items()}
    past = range(setup.first_year, year + 1)
    known = [catches.pop(each) for each in past]
    _warn_of_optimum_yield(setup, species, result)
    result.config = {
        "name": stock_name(species.name),
        "assessment_year": year
        if unstated.assessment_year
        else assumed(year, "the first year in the files"),
        "units": {
            "biomass": Noted(unit, "the unit of numbers times weight-at-age"),
            "numbers": UNKNOWN_NUMBERS,
        },
        "catch": result.catch(past, known),
        "estimator": _estimator(setup, species, scalar, unstated, result),
        "harvest": _harvest(setup, species, year, catches, result),
    }
    return result


def _assessment_year(setup: Setup, stated: int | None, result: Imported) -> int:
    """In an off year, the files still start at the year of the last full model."""
    first, last = setup.first_year, max(setup.catches)
    if stated is None and len(setup.catches) > USUAL_FIXED_CATCHES:
        result.warnings.append(
            f"The files fix the catch of {year_spans(setup.catches)}, so this may be an off-year "
            f"run. As imported, the advice is for {first + 1} and {first + 2}. Give "
            f"--assessment-year, which is often two years before the last fixed catch, {last - 2}."
        )
    if stated is not None and not first <= stated <= last:
        raise InputError(
            f"--assessment-year: the files start in {first} and fix the catch up to {last}, so "
            f"they cannot be used for {stated}. Give a year in that range, or add the missing "
            "catches."
        )
    return stated or first


def _unit_and_scalar(scalar: float, unit: str, result: Imported) -> tuple[str, float]:
    """The programs divide by the scalar, so their results are in a larger unit than the files."""
    if unit == UNKNOWN:
        divided = (
            f" The results are the files' values divided by {scalar:,g}." if scalar != 1 else ""
        )
        result.warn_of_no_units(divided)
    if unit == UNKNOWN or scalar == 1:
        return unit, scalar
    for larger, tonnes in TONNES_IN.items():
        if math.isclose(tonnes, TONNES_IN[unit] * scalar):
            result.notes.append(f"The scalar is {scalar:,g}, so {unit} became {larger}.")
            return larger, scalar
    if unit == "kt" and scalar == 1000:  # no stock is weighed in megatonnes
        result.notes.append("The scalar is 1,000, so kt is assumed to be the unit of the results.")
        return unit, scalar
    result.notes.append(f"The scalar, {scalar:,g}, was not applied, so results stay in {unit}.")
    return unit, 1.0


def _warn_of_optimum_yield(setup: Setup, species: Species, result: Imported) -> None:
    biomass = (species.numbers * species.population_weight).sum() / setup.scalar
    most = setup.largest_yield
    if setup.layout.caps_catch and most is not None and most < LARGEST_YIELD * biomass:
        result.warnings.append(
            f"The program caps scenario 2's later catches at the maximum optimum yield, {most:,g}. "
            "assess does not, so that scenario may differ. The limits are not affected."
        )


def _estimator(
    setup: Setup, species: Species, scalar: float, unstated: Unstated, result: Imported
) -> Config:
    sexes, gears, ages = species.selectivity.shape
    sex_heading, sex = (["sex"], [["female"], ["male"]]) if sexes == 2 else ([], [[]])
    first_age = 1 if unstated.first_age is None else unstated.first_age
    at_age = {
        "numbers": species.numbers / scalar,
        "natural_mortality": species.natural_mortality,
        "maturity": np.tile(species.maturity, (sexes, 1)),
        "weight": species.population_weight,
        "spawning_weight": np.tile(species.spawning_weight, (sexes, 1)),
    }
    rows = [
        [*sex[s], first_age + a, *(column[s, a] for column in at_age.values())]
        for s, a in np.ndindex(sexes, ages)
    ]
    population = result.table("population", [*sex_heading, "age", *at_age], rows)
    names = [f"gear_{number}" for number in range(1, gears + 1)]
    selectivity, weight = species.selectivity, species.fishery_weight
    rows = [
        [names[g], *sex[s], first_age + a, selectivity[s, g, a], weight[s, g, a]]
        for g, s, a in np.ndindex(gears, sexes, ages)
    ]
    fishery = result.table("fishery", ["gear", *sex_heading, "age", "selectivity", "weight"], rows)
    recruits = _recruits_of_both_sexes(species, setup.layout, unstated.recruits, result) / scalar
    recruitment = result.table("recruitment", ["recruitment"], ([each] for each in recruits))
    return {
        "method": Noted("numbers_at_age", "a population from another model; nothing is fitted"),
        "year": Noted(setup.first_year, "the numbers-at-age are for the start of this year"),
        "population": assumed(
            population, "the first age is labeled 1; use --first-age to change it"
        )
        if unstated.first_age is None
        else population,
        "fishery": fishery,
        "gear_shares": dict(zip(names, species.gear_shares, strict=True)),
        "recruitment": Noted(recruitment, "both sexes together"),
        "spawning_month": species.spawning_month,
        "recent_f": Noted(
            species.recent_f, f"the F of projection scenario {4 if setup.layout.is_early else 3}"
        ),
    }


def _harvest(
    setup: Setup, species: Species, year: int, expected: dict[int, float], result: Imported
) -> Config:
    multipliers = {"f_fraction": species.f_multiplier, "fraction": setup.abc_multiplier}
    reduction: Config = {key: value for key, value in multipliers.items() if value != 1}
    if reduction:
        reduction["reason"] = "The multipliers in the projection's files."
    if setup.simulations <= CONSTANT_UP_TO:
        result.notes.append("The files ask for too few simulations to average, so 1,000 are run.")
    last_year = max(setup.first_year + setup.years - 1, year + 2)
    return {
        "rule": "tier3",
        "numbering": "early_proj" if setup.layout.is_early else "spm",
        "summary_from": Noted(
            "scenario_2", "the scenario whose spawning biomass authors usually report"
        ),
        "expected_catch": Noted(expected or None, "for scenario 2 and the second year's limits"),
        "approaching_in": approaching_in(year),
        "sea_lion_prey": species.is_sea_lion_prey,
        "constant_buffer": species.has_constant_buffer,
        "abc_spr": species.abc_spr,
        "ofl_spr": species.ofl_spr,
        "scenario_4_spr": setup.scenario_4_spr,
        "years": Noted(last_year - year, "years to project after the assessment year"),
        "simulations": setup.simulations if setup.simulations > CONSTANT_UP_TO else None,
        "recommended_abc": reduction or None,
    }


def _recruits_of_both_sexes(
    species: Species, layout: Layout, stated: str | None, result: Imported
) -> Floats:
    """The default is the program's reading, which its authors did not always intend."""
    if len(species.numbers) == 1:
        return species.recruits
    is_per_sex = layout.recruits_are_per_sex if stated is None else stated == "per-sex"
    reading, other = ("per sex", "total") if is_per_sex else ("of both sexes together", "per-sex")
    if stated is None:
        taken = f"{species.file}: the recruitments are taken as {reading}, as {layout.name} does."
        if _sexes_listed(species) == (2 if is_per_sex else 1):
            size = "twice" if is_per_sex else "the same as"
            effect = "twice" if is_per_sex else "half"
            result.warnings.append(
                f"{taken} But they are about {size} the number of females at the youngest age, so "
                f"B40% may be {effect} what it should be. If so, give --recruits {other}."
            )
        else:
            result.notes.append(f"{taken} For the other reading, give --recruits {other}.")
    return species.recruits * 2 if is_per_sex else species.recruits


def _sexes_listed(species: Species) -> int | None:
    """How many sexes the list seems to hold, from the females at the youngest age."""
    females = species.numbers[0, 0]
    last, mean = species.recruits[-1], species.recruits.mean()
    for sexes in (1, 2):
        if math.isclose(last, sexes * females, rel_tol=SAME):
            return sexes
    # The youngest fish are poorly known, so they are often near the mean.
    is_near_twice = any(2**0.5 * females < each < 2**1.5 * females for each in (last, mean))
    return 2 if is_near_twice else None
