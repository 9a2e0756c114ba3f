"""A run as the form sees it: of which kind it is, and its figures in the form's units."""

import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from assess.config.sara import Sara
from assess.core.names import WHOLE
from assess.core.units import FISH_IN, TONNES_IN
from assess.harvest.from_config.settings import FromConfig
from assess.report.elements import Number
from assess.report.numbers import Style, significant
from assess.report.tables.series import fitted_series
from assess.results.attachments import POPULATION_FILE
from assess.results.estimates import Estimate
from assess.results.quantities import quantity_of
from assess.results.results import Results
from assess.results.traits import Has

LARGEST_MULTIPLIER = 1e6  # of recruits, that the form allows
DIGITS_OF_EGGS = 4


@dataclass
class Filing:
    results: Results
    gaps: list[str] = field(default_factory=list)  # a sentence for each figure that falls short

    @property
    def fixed(self) -> Sara:
        return self.results.settings.report.sara

    @property
    def member(self) -> str:
        """The name under which a lone species has its reference points."""
        first, *others = self.results.facts["members"]
        return WHOLE if others else first

    @property
    def has_spawners(self) -> bool:
        """Whether it is one population in Tiers 1 to 3, as against a sum of several."""
        rule = self.results.settings.rule_of(self.member)
        if rule is None or isinstance(rule, FromConfig) or self.results.facts["members"][1:]:
            return False
        return Has.PROJECTION in rule.gives

    @property
    def is_complex(self) -> bool:
        if self.fixed.complex is not None:
            return self.fixed.complex
        results = self.results
        rules = results.settings.rules.values()
        caught = results.estimates.names("catch", "species", source="")
        is_summed = any(rule.is_of_total for rule in rules) and len(caught) > 1
        is_weighted = any(rule.mortality_groups for rule in rules)
        return len(results.facts["members"]) > 1 or is_summed or is_weighted

    @property
    def tier(self) -> float | None:
        """None where the members' differ."""
        return self.results.estimates.find("tier", year=self.results.year + 1)

    @property
    def last_fitted(self) -> int:
        return min(self.results.fit.year or self.results.year, self.results.year)

    @property
    def eggs(self) -> str:
        """The unit of spawning output, if that is not a weight."""
        return self.results.fit.given.spawning_unit

    @cached_property
    def population(self) -> dict[str, Any]:
        """The fields of the `Population` that was projected, if there was one."""
        return dict(json.loads(self.results.attachments.get(POPULATION_FILE, "{}")))

    @property
    def multiplier(self) -> int | None:
        """Of the recruits. There is none if their unit is unknown."""
        size = FISH_IN.get(self.results.settings.units.numbers)
        return int(min(size, LARGEST_MULTIPLIER)) if size else None

    def series(self, quantity: str) -> dict[int, Estimate]:
        """The whole stock's, up to the assessment year."""
        rows = self.results.estimates.series(quantity)
        if self.has_spawners:  # whose rule may state a later biomass of its own
            rows |= fitted_series(self.results, quantity)
        return {year: rows[year] for year in sorted(rows) if year <= self.results.year}

    def figure(self, quantity: str, value: float | None) -> Number | None:
        """In metric tons or in the multiplier's fish, and rounded as the chapter's tables are."""
        units, kind = self.results.settings.units, quantity_of(quantity).kind
        if value is None:
            return None
        if kind == "spawners" and self.eggs:
            return significant(value, DIGITS_OF_EGGS)
        if kind == "fish":
            if self.multiplier is None:
                return None
            value *= FISH_IN[units.numbers] / self.multiplier
        elif quantity_of(quantity).is_weight:
            value *= TONNES_IN[units.biomass]
        number = Style("t", units.numbers).number(quantity, value)
        assert isinstance(number, Number)
        return number

    def required(self, name: str, quantity: str, value: float | None, why: str) -> Number | None:
        """The figure of a field that the form asks of this tier. `why` explains its absence."""
        if value is None:
            self.gaps.append(f"{name} is NA, because {why}.")
        elif math.isnan(value):
            self.gaps.append(f"{name} is NA, because that year's catch is confidential.")
        return self.figure(quantity, value)
