"""The run's numbers and schedules at age, for a model with one kind of fish of each sex.

Arrays are [sex, age], from age 0.
"""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from assess.core import limits
from assess.core.arrays import Floats
from assess.estimators.stock_synthesis.blocks import BIOLOGY_AT_AGE, Block, BlockError, ReportFile

NO_FLEET = "NA"
FECUNDITY_AT_AGE = 4  # as an option of maturity


class AtAge:
    def __init__(self, report: ReportFile, sexes: int) -> None:
        self._report = report
        self._sexes = [str(sex) for sex in range(1, sexes + 1)]
        self._numbers = self._at_year_start("NUMBERS_AT_AGE")
        self._selex = report.block("AGE_SELEX", "factor", "fleet", "yr", "sex")
        self._biology = report.block(BIOLOGY_AT_AGE, "int_age", "m", "wt_beg")

    def _at_year_start(self, name: str) -> Block:
        return self._report.block(name, "yr", "beg/mid", "0").where("beg/mid", "B")

    def kinds_of(self, column: str) -> int:
        """How many platoons, say, the numbers are divided into."""
        return len(set(self._numbers.texts(column)))

    @cached_property
    def age_count(self) -> int:
        count = len(self._numbers.header) - self._numbers.header.index("0")
        if not 2 <= count <= limits.AGES:
            raise self._numbers.error(
                f"there are {count} ages, but only models with 2 to {limits.AGES} can be read."
            )
        return count

    def _by_sex(self, rows: Block, subject: str) -> Floats:
        if rows.texts("sex") != self._sexes:
            raise rows.error(f"expected one row for each sex of {subject}.")
        return np.array([self._row(rows, row) for row in range(len(rows))])

    def _row(self, block: Block, row: int, undefined: float = math.nan) -> Floats:
        values = block.at_age(row, undefined)
        if len(values) != self.age_count:
            raise block.error(f"expected {self.age_count} ages, as the numbers have.", row)
        return values

    def numbers(self, year: int) -> Floats:
        return self._by_sex(self._numbers.where("yr", str(year)), str(year))

    @cached_property
    def _biomass(self) -> Block | None:
        return self._at_year_start("BIOMASS_AT_AGE") if "BIOMASS_AT_AGE" in self._report else None

    def biomass(self, year: int) -> Floats | None:
        """None before version 3.30."""
        rows = self._biomass and self._biomass.where("yr", str(year))
        return self._by_sex(rows, str(year)) if rows else None

    def _in_last_year(self, column: str, values: Floats) -> Floats:
        ages = [str(age) for age in range(self.age_count)]
        found = zip(self._biology.texts("sex"), self._biology.texts("int_age"), strict=True)
        if list(found) != [(sex, age) for sex in self._sexes for age in ages]:
            raise self._biology.error(f"expected a row of {column} for each sex and age, in order.")
        return values.reshape(len(self._sexes), -1)

    def last_years(self, column: str) -> Floats:
        """A column of the biology in Y, such as `m` or `wt_beg`."""
        return self._in_last_year(column, self._biology.amounts(column))

    def oldest_females_length(self) -> float:
        return float(self._in_last_year("len_beg", self._biology.numbers_or_nan("len_beg"))[0, -1])

    def maturity(self, column: str) -> Floats | None:
        """[age], of females in Y; None where the model does not use `len_mat` or `age_mat`."""
        values = self._in_last_year(column, self._biology.numbers_or_nan(column))[0]
        return values if (values >= 0).all() else None

    def proportion_mature(self) -> Floats | None:
        """[age], of females in Y. None where spawning output is given by age, with no maturity.

        Its columns then hold a stand-in, such as 0.5 at every age, or else the output itself.
        """
        by_length, by_age = self.maturity("len_mat"), self.maturity("age_mat")
        factors = [each for each in (by_length, by_age) if each is not None]
        output = self.maturity("mat*fecund") if "mat*fecund" in self._biology else None
        is_given = (
            self._report.has_empirical_weights
            or self._report.stated("Maturity:") == FECUNDITY_AT_AGE
            # Older reports state neither, and show it only in their figures.
            or (by_age is not None and output is not None and np.allclose(by_age, output))
            or any(each.max() > 1 or (np.ptp(each) == 0 and each[0] < 1) for each in factors)
        )
        return None if is_given or not factors else np.asarray(np.prod(factors, axis=0))

    def mortality(self, year: int, *older_blocks: str) -> list[Floats]:
        """What M may have been in a year. Before version 3.30.21, a block stands for each era."""
        found = []
        for name in dict.fromkeys(["Natural_Mortality", *older_blocks]):
            if name not in self._report:
                continue
            rows = self._report.block(name, "sex", "0")
            if "yr" in rows:
                rows = rows.where("yr", str(year))
            if "yr" in rows or name in older_blocks:
                with suppress(BlockError):  # an era that was not run has no rows, or no numbers
                    found.append(self._by_sex(rows, f"M in {year}"))
        return [each for each in found if each.any()]

    @cached_property
    def _selex_rows(self) -> dict[tuple[str, str], dict[int, list[int]]]:
        """By factor and fleet, and then by year."""
        block = self._selex
        keys = zip(block.texts("factor"), block.texts("fleet"), strict=True)
        rows: dict[tuple[str, str], dict[int, list[int]]] = {}
        for row, (key, year) in enumerate(zip(keys, block.integers("yr").tolist(), strict=True)):
            rows.setdefault(key, {}).setdefault(year, []).append(row)
        return rows

    def years_of(self, factor: str, fleet: int | str) -> list[int]:
        return sorted(self._selex_rows.get((factor, str(fleet)), {}))

    def factor(self, factor: str, fleet: int | str, year: int) -> Floats:
        """Rows of AGE_SELEX. A year in which nothing changed may have none, and takes the last."""
        by_year = self._selex_rows.get((factor, str(fleet)), {})
        latest = year if year in by_year else max((y for y in by_year if y < year), default=None)
        if latest is None:
            owner = "" if fleet == NO_FLEET else f" for fleet {fleet}"
            raise self._selex.error(f"there is no row of {factor}{owner} by {year}.")
        rows = by_year[latest]
        if len(rows) != len(self._sexes) and factor != "Fecund":
            raise self._selex.error(f"expected one row of {factor} for each sex.", rows[0])
        undefined = 0 if factor == "bodywt" else math.nan  # at an age that is never caught
        return np.array([self._row(self._selex, row, undefined) for row in rows])

    def only_year(self, factor: str, fleet: int) -> Floats:
        """A factor that is printed for one year, the first of the forecast."""
        years = self.years_of(factor, fleet)
        return self.factor(factor, fleet, years[-1] if years else limits.LAST_YEAR)

    def fecundity(self, year: int) -> Floats:
        """[age]: spawning output per female, which includes maturity.

        SS spawns before that year's recruits exist, so what it prints for age 0 does not count.
        """
        return np.concatenate([[0.0], self.printed_fecundity(year)[1:]])

    def printed_fecundity(self, year: int) -> Floats:
        return np.asarray(self.factor("Fecund", NO_FLEET, year)[0])
