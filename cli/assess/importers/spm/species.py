"""A projection's species file, as it is written."""

from dataclasses import dataclass

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.importers.fields import Fields
from assess.importers.imported import Imported
from assess.importers.spm.setup import Layout

MOST_GEARS = 50


@dataclass(frozen=True)
class Species:
    file: str
    name: str
    is_sea_lion_prey: bool
    has_constant_buffer: bool
    recent_f: float
    f_multiplier: float
    abc_spr: float
    ofl_spr: float
    spawning_month: float
    gear_shares: Floats  # [gear]
    natural_mortality: Floats  # [sex, age]
    maturity: Floats  # [age], of females
    spawning_weight: Floats  # [age], of females
    fishery_weight: Floats  # [sex, gear, age]
    selectivity: Floats  # [sex, gear, age]
    numbers: Floats  # [sex, age]
    recruits: Floats  # [year]

    @property
    def population_weight(self) -> Floats:
        """[sex, age]: females at spawning, males at the gears' plain mean, and one sex at both."""
        females, males = self.spawning_weight, self.fishery_weight[-1].mean(axis=0)
        by_sex = np.array([females, males])
        return by_sex if len(self.numbers) == 2 else by_sex.mean(axis=0, keepdims=True)


def read_species(fields: Fields, layout: Layout, result: Imported) -> Species:
    name = fields.word("name")
    sea_lion = fields.integer("sea lion flag", 0, 1)
    buffer = fields.integer("constant-buffer flag", 0, 1)
    gears = fields.integer("number of gears", 1, MOST_GEARS)
    sexes = fields.integer("number of sexes", 1, 2)
    recent_f = fields.number("mean F", 0, 10)
    f_multiplier = fields.number("author's F multiplier", 0, 1)
    abc_spr, ofl_spr = fields.number("ABC SPR", 0.01, 0.99), fields.number("OFL SPR", 0.01, 0.99)
    month = fields.number("spawning month", 1, 12.999)
    ages = fields.integer("number of ages", 2, limits.AGES)

    def by_sex_and_gear(field: str, high: float = 1e30) -> Floats:
        return fields.matrix(field, sexes * gears, ages, high=high).reshape(sexes, gears, ages)

    return Species(
        file=fields.shown,
        name=name,
        is_sea_lion_prey=bool(sea_lion),
        has_constant_buffer=bool(buffer),
        recent_f=recent_f,
        f_multiplier=f_multiplier,
        abc_spr=abc_spr,
        ofl_spr=ofl_spr,
        spawning_month=month,
        # The rest are read in this order.
        gear_shares=fields.numbers("each gear's share of F", gears, 0, 1),
        natural_mortality=fields.matrix("natural mortality", sexes, ages, high=10),
        maturity=fields.matrix("maturity", 1 if layout.is_early else sexes, ages, high=1)[0],
        spawning_weight=fields.numbers("spawning weight", ages),
        fishery_weight=by_sex_and_gear("fishery weight"),
        selectivity=by_sex_and_gear("selectivity", high=1e3),
        numbers=fields.matrix("numbers at age", sexes, ages),
        recruits=_read_recruits(fields, layout, result),
    )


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
        raise fields.error("recruitments", f"there are fewer than the {count:g} that are counted.")
    if extra := fields.left_before_comment() or (fields.left_on_line() if is_alone else 0):
        result.warnings.append(
            f"{fields.shown}, line {fields.next_line}: left out {extra} of the recruitments, "
            f"beyond the {count:g} that the file counts, as the program does."
        )
    return recruits
