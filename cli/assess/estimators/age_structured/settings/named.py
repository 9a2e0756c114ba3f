"""The parameters that can be shared or vary in time, each under its name in the results."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from assess.core.process import Process
from assess.core.varying import Varying
from assess.estimators.age_structured.curves.curve import Curve
from assess.estimators.age_structured.settings.mortality import Mortality
from assess.estimators.age_structured.settings.selectivity import Selectivity
from assess.estimators.age_structured.sources import source_of

MULTIPLIER = "natural_mortality_multiplier"
_FREE = Varying.default(estimate=True)


class Named(NamedTuple):
    quantity: str
    source: str = ""

    def of(self, kind: str) -> "Named":
        """Such as its `deviation` or its `walk`."""
        return Named(f"{self.quantity}_{kind}", self.source)


class Stated(NamedTuple):
    setting: Varying
    key: str  # dotted, in the config
    fleet: str = ""
    block: int | None = None  # its first year

    def lender(self, name: Named) -> Named | None:
        """The parameter that `same_as` names."""
        other = self.setting.same_as
        if other == "female":
            other = name.source.removesuffix("male").rstrip("_")
        return None if other is None else Named(name.quantity, other)


class OwnCurve(NamedTuple):
    fleet: str
    sex: str  # empty if the sexes share it
    block: int | None
    curve: Curve

    @property
    def source(self) -> str:
        return source_of(self.fleet, self.block, self.sex)

    @property
    def key(self) -> str:
        """Within its fleet."""
        parts = ("selectivity", self.sex, f"blocks.{self.block}" if self.block else "")
        return ".".join(filter(None, parts))


def own_curves(fleet: str, selectivity: Selectivity) -> Iterator[OwnCurve]:
    for sex, of_sex in selectivity.by_sex.items():
        for block, curve in of_sex.own_curves.items():
            yield OwnCurve(fleet, sex, block, curve)


def stated_parameters(
    mortality: Mortality,
    selectivities: Mapping[str, tuple[str, Selectivity]],
    catchabilities: Mapping[str, Varying],
) -> dict[Named, Stated]:
    """Each selectivity comes with its fleet's key."""
    found, key = {}, "estimator.natural_mortality"
    for rate in (*mortality.of_sex(0), *mortality.of_sex(1)):
        own_key = f"{key}.{rate.key}".rstrip(".")
        found[Named("natural_mortality", rate.source)] = Stated(rate.setting, own_key)
    if mortality.multiplier:
        found[Named(MULTIPLIER)] = Stated(mortality.multiplier, f"{key}.multiplier")
    for fleet, (key, selectivity) in selectivities.items():
        for own in own_curves(fleet, selectivity):
            given = own.curve.varying_keys()
            for name in own.curve.estimable_keys():
                stated = Stated(given.get(name, _FREE), f"{key}.{own.key}.{name}", fleet, own.block)
                found[Named(f"selectivity_{name}", own.source)] = stated
    for fleet, setting in catchabilities.items():
        key = f"estimator.surveys.{fleet}.catchability"
        found[Named("catchability", fleet)] = Stated(setting, key, fleet)
    return found


def processes_in_time(
    selectivities: Mapping[str, Selectivity], parameters: Mapping[Named, Stated]
) -> dict[Named, Process]:
    """Those of whole curves, and of single parameters."""
    curves = (own for each in selectivities.items() for own in own_curves(*each))
    found: dict[Named, Process] = {
        Named("selectivity", own.source): own.curve.process for own in curves if own.curve.process
    }
    for name, stated in parameters.items():
        found |= {name.of(kind): each for kind, each in stated.setting.processes.items()}
    return found
