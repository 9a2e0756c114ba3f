"""The stock-recruit curves, for NumPy's arrays or CasADi's symbols.

Each has a steepness h, an unfished recruitment R₀, and unfished spawners per recruit φ₀.
"""

from abc import ABC, abstractmethod

from assess.core.arrays import Symbolic
from assess.core.frozen import frozen
from assess.population.equations import exp, log


@frozen
class StockRecruit(ABC):
    form: str
    steepness: Symbolic
    unfished_recruitment: Symbolic
    unfished_per_recruit: Symbolic

    @abstractmethod
    def recruits(self, spawners: Symbolic) -> Symbolic:
        """Those to expect from a spawning biomass S."""

    @abstractmethod
    def at_equilibrium(self, per_recruit: Symbolic) -> Symbolic:
        """The recruits that replace themselves at φ spawners each; below zero if none can."""

    @property
    def unfished_spawners(self) -> Symbolic:
        """B₀ = R₀ φ₀"""
        return self.unfished_recruitment * self.unfished_per_recruit


class BevertonHolt(StockRecruit):
    def recruits(self, spawners: Symbolic) -> Symbolic:
        """4 h R₀ S / (B₀ (1 − h) + S (5h − 1))"""
        h, r0 = self.steepness, self.unfished_recruitment
        return 4 * h * r0 * spawners / (self.unfished_spawners * (1 - h) + spawners * (5 * h - 1))

    def at_equilibrium(self, per_recruit: Symbolic) -> Symbolic:
        """R₀ (4 h φ − (1 − h) φ₀) / ((5h − 1) φ)"""
        h, share = self.steepness, per_recruit / self.unfished_per_recruit
        return self.unfished_recruitment * (4 * h * share - (1 - h)) / ((5 * h - 1) * share)


class Ricker(StockRecruit):
    def recruits(self, spawners: Symbolic) -> Symbolic:
        """(S/φ₀) exp(1.25 ln(5h) (1 − S/B₀))"""
        room = 1 - spawners / self.unfished_spawners
        return spawners / self.unfished_per_recruit * exp(1.25 * log(5 * self.steepness) * room)

    def at_equilibrium(self, per_recruit: Symbolic) -> Symbolic:
        """R₀ (φ₀/φ) (1 + 0.8 ln(φ/φ₀) / ln(5h))"""
        share = per_recruit / self.unfished_per_recruit
        return self.unfished_recruitment / share * (1 + 0.8 * log(share) / log(5 * self.steepness))


FORMS: dict[str, type[BevertonHolt | Ricker]] = {"beverton_holt": BevertonHolt, "ricker": Ricker}
