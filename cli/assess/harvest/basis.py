"""What a harvest rule may know when it advises on one member."""

from collections.abc import Mapping
from typing import TypeVar

from assess.core.errors import InputError, suggest
from assess.core.frozen import frozen
from assess.core.notices import about
from assess.core.settings import for_species
from assess.harvest.advice import MemberAdvice, Uncertain
from assess.harvest.settings import BiomassRule
from assess.results.fit import Fit
from assess.stock.data import StockData
from assess.stock.roster import Member

T = TypeVar("T")


@frozen
class Basis:
    member: Member
    fit: Fit
    stock: StockData
    is_refit: bool  # one of an evaluation's many fits, which needs the limits alone
    taken: MemberAdvice | None = None  # from the config that the member's rule names

    @property
    def species(self) -> str:
        return self.member.species

    def error(self, key: str, problem: str) -> InputError:
        """`key` is within the member's rule."""
        return self.stock.error(f"{self.member.key}.{key}".rstrip("."), problem)

    def setting(self, value: T | Mapping[str, T], key: str) -> T:
        return for_species(value, self.species, self.stock.place(f"{self.member.key}.{key}"))

    def in_year(self, value: float | tuple[float, float], year: int) -> float:
        """The value for an advice year, of a setting that has one value or one for each."""
        return value[self.stock.advice_years.index(year)] if isinstance(value, tuple) else value

    def catchability(self, rule: BiomassRule) -> float | None:
        """A mapping need not name the species whose catchability is one."""
        stated = rule.survey_catchability
        return stated.get(self.species) if isinstance(stated, dict) else stated

    def biomass(self, year: int) -> Uncertain:
        """The biomass for an advice year: the estimator's, or else its latest."""
        series = self.fit.biomass(self.species)
        if not series:
            hint = suggest(self.species, self.fit.species)
            raise self.error("", f"the estimator gives no biomass for '{self.species}'. {hint}")
        latest = max(each for each in series if each <= year)
        if latest <= self.stock.year:
            found = (
                f"The advice is based on the {latest} biomass, which is the latest that the model "
                "estimates."
            )
            self.stock.warn("old-biomass", about(latest), found)
        return Uncertain.of(series[latest])
