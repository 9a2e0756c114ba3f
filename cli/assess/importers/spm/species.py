"""A projection's species file, as it is written."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.importers.fields import Fields
from assess.importers.imported import Imported
from assess.importers.spm.setup import Layout

MOST_GEARS = 50


class Species:
    """The fields are read in the file's order."""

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
        """[sex, age]: females at spawning, males at the gears' plain mean, and one sex at both."""
        females, males = self.spawning_weight, self.fishery_weight[-1].mean(axis=0)
        by_sex = np.array([females, males])
        return by_sex if len(self.numbers) == 2 else by_sex.mean(axis=0, keepdims=True)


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
