"""What every form of selectivity has. Only a fit imports CasADi, so the forms do so late."""

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar, Literal, get_args

from assess.core.arrays import Ints, Symbolic
from assess.core.estimable import Estimable, between
from assess.core.settings import Bounds, Settings, Year, checks, if_given
from assess.core.varying import Varying
from assess.core.words import joined
from assess.estimators.age_structured.curves.walk import CurveDeviations, CurveWalk
from assess.estimators.fitting.parameters import Parameter, estimable

# Whether it is divided by its highest value, or, in the fishery alone, by the middle age's.
Scaling = Literal["none", "peak", "middle"]
if TYPE_CHECKING:
    AnyWalk = CurveWalk
    AnyDeviations = CurveDeviations
else:
    AnyWalk, AnyDeviations = if_given(CurveWalk), if_given(CurveDeviations)


class Shape(Varying):
    """A parameter of a selectivity curve. It is estimated unless it is given as a number or shared
    through `same_as`."""

    is_free_by_default = True
    bounds: Bounds | None = None
    """Estimate the parameter within these bounds. An estimate that reaches a bound is fixed there,
    with a warning."""


class Curve(Settings):
    words: ClassVar[str]  # as in "Its selectivity is ..."
    least_years: ClassVar[int] = 1  # that it must be fitted in; more only if it varies by year
    form: str
    first_year: Year | None = None
    """The first year in which the curve is estimated and penalized. Earlier years use that year's
    curve."""
    random_walk: AnyWalk | None = None
    """Time-varying selectivity, in which the whole curve follows a random walk."""
    deviations: AnyDeviations | None = None
    """Time-varying selectivity, in which each estimated parameter of the curve has annual
    deviations. They share one standard deviation."""

    @property
    def process(self) -> CurveWalk | CurveDeviations | None:
        """How the whole curve varies, if it does."""
        return self.random_walk or self.deviations

    @abstractmethod
    def parameters(self, source: str, ages: Ints, a50: float) -> list[Parameter]:
        """`a50` is a first guess at the age of half selection."""

    @abstractmethod
    def logs(self, values: list[Symbolic], ages: Ints, years: int) -> Symbolic:
        """[year, age], with one row unless it varies by year.

        `values` has an entry for each quantity of `parameters`, on its natural scale. If any is
        a column of years, then `ages` has a row for each year, and otherwise one row. In a
        curve that walks, a vector of parameters is [element, year].
        """

    def moved(self, p: Parameter, value: Symbolic, moves: Symbolic, ages: Ints) -> Symbolic:
        """One of its parameters, after some moves of the whole curve."""
        return value * moves.exp() if p.log else value + moves

    def scaling(self, in_blocks: bool) -> Scaling:
        """Blocks share one catchability, and one penalty on F, so they must share a scale."""
        return "peak" if in_blocks else "none"

    def penalties(self, logs: Symbolic, years: int) -> list[Symbolic]:
        return []

    def penalties_over_all_ages(self, logs: Symbolic, ages: Ints) -> list[Symbolic]:
        """Those that also see the ages past `constant_from_age`."""
        return []

    def penalty_weights(self) -> dict[str, float]:
        """The multipliers that the config can change."""
        return {}

    @property
    def is_penalized(self) -> bool:
        return any(self.penalty_weights().values())

    def fault(self, ages: Ints) -> tuple[str, str] | None:
        """A key that does not suit the curve's ages, and what to do about it."""
        return None

    @classmethod
    def estimable_keys(cls) -> list[str]:
        fields = cls.model_fields.items()
        return [key for key, each in fields if {Estimable, Shape} & set(get_args(each.annotation))]

    def stated_bounds(self) -> dict[str, tuple[float, float]]:
        """By key."""
        return {key: each.bounds for key, each in self if getattr(each, "bounds", None)}

    def varying_keys(self) -> dict[str, Varying]:
        return {key: each for key, each in self if isinstance(each, Varying)}

    def signed_keys(self) -> list[str]:
        """The parameters that may be below zero."""
        return []

    @property
    def described(self) -> str:
        clauses = self.clauses()
        return f"{self.words} ({'; '.join(clauses)})" if clauses else self.words

    def clauses(self) -> list[str]:
        """Of any bounds, and of whatever varies or is another's."""
        limits = joined(
            f"{key.replace('_', ' ')} {between(bounds)}"
            for key, bounds in self.stated_bounds().items()
        )
        clauses = [f"with its {limits}"] if limits else []
        for key, each in self.varying_keys().items():
            if each.same_as or each.varies:
                how = f"is {each.words}" if each.same_as else each.variation_words
                clauses.append(f"its {key.replace('_', ' ')} {how}")
        return [*clauses, f"it {self.process.words}"] if self.process else clauses

    @checks()
    def _varies_in_one_way(self) -> None:
        if not self.process:
            return
        way = "random_walk" if self.random_walk else "deviations"
        if self.random_walk and self.deviations:
            raise ValueError("give the whole curve either `random_walk` or `deviations`")
        if self.deviations and self.deviations.scale == "logit" and self.form != "logistic":
            raise ValueError("only a logistic curve has a `logit` scale. Remove `scale`")
        if self.least_years > 1:
            raise ValueError(f"the form {self.form} varies by year already. Remove `{way}`")
        given = self.varying_keys()
        for key, each in given.items():
            if each.same_as or each.varies or each.yearly_prior:
                raise ValueError(
                    f"the whole curve has {'a ' * bool(self.random_walk)}`{way}`, so `{key}` "
                    "cannot be shared or vary by itself. Let either the parameters or the whole "
                    "curve vary"
                )
        is_fixed = [not each.is_estimated for each in given.values()]
        if given and len(given) == len(self.estimable_keys()) and all(is_fixed):
            raise ValueError(
                "every parameter is fixed, so the curve cannot vary. Estimate at least one of them"
            )

    @checks()
    def _bounds_suit_the_parameters(self) -> None:
        for key, (lower, _) in self.stated_bounds().items():
            if lower < 0 and key not in self.signed_keys():
                raise ValueError(f"`{key}` must be above zero. Write `bounds` of zero or more")
            if lower < 0 and getattr(getattr(self, key), "prior", None):
                raise ValueError(f"a prior keeps `{key}` above zero. Raise its lower bound to 0")

    def shape(self, key: str, source: str, guess: float, bounds: tuple[float, float]) -> Parameter:
        """One of its keys as a parameter, which is estimated unless the config says otherwise."""
        setting = getattr(self, key) or Estimable(estimate=True)
        return estimable(f"selectivity_{key}", setting, guess, bounds, source=source)


def declines(logs: Symbolic, years: int, weight: float) -> list[Symbolic]:
    """A penalty across ages counts once for every fitted year, as in the ADMB model."""
    import casadi

    falls = casadi.fmin(casadi.diff(logs, 1, 1), 0)
    return [years / logs.shape[0] * weight * casadi.sumsqr(falls)] if weight else []
