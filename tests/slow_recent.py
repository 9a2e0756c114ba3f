"""The slow general model's recent schedules, and their equilibria, apart from assess's code."""

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from two_sexes import AGES, YEARS


def block(setting, shorthand):
    return setting if isinstance(setting, dict) else {shorthand: setting}


def aged(numbers, z, recruits):
    """[sex, age], a year on."""
    alive = numbers * np.exp(-z)
    return np.column_stack([[recruits / 2] * 2, alive[:, :-2], alive[:, -2:].sum(axis=1)])


class Recent:
    """The schedules [sex, age] of `msy` or of `projection`, and what follows from them."""

    def __init__(self, model, purpose):
        config, self.model = model.config, model
        windows = config.get(purpose, {})
        usual = 1 if purpose == "msy" else config.get("recent_years", 5)

        def mean(name, by_year):
            fallback = windows.get("weight", usual) if name == "spawning_weight" else usual
            window = block(windows.get(name, fallback), "years")
            end = len(YEARS) - (not window.get("with_last_year", True))
            own = by_year[..., end - window["years"] : end, :]
            is_geometric = window.get("mean") == "geometric"
            return np.exp(np.log(own).mean(axis=-2)) if is_geometric else own.mean(axis=-2)

        self.m, self.weight = mean("natural_mortality", model.m), mean("weight", model.weight)
        self.eggs = mean("maturity", model.maturity) * mean(
            "spawning_weight", model.spawning_weight
        )
        f = {n: mean("fishery_shares", model.largest_f(n)[:, None])[0] for n in model.f}
        self.selectivity = self.yield_weight = 0
        for name in f:
            curves = model.selectivity[name] / model.selectivity[name].max(axis=(0, 2))[:, None]
            own = mean("selectivity", curves)
            own *= f[name] / sum(f.values()) / own.max()
            self.selectivity = self.selectivity + own
            self.yield_weight = self.yield_weight + own * mean(
                "fishery_weight", model.weight_of(name)
            )

    def z(self, f):
        return self.m + f * self.selectivity

    def spawners(self, numbers, f):
        time = (self.model.config["spawning_month"] - 1) / 12
        return (numbers * np.exp(-self.z(f) * time))[0] @ self.eggs

    def catch(self, numbers, f):
        return f * (numbers * self.yield_weight * (1 - np.exp(-self.z(f))) / self.z(f)).sum()

    def f_for(self, numbers, catch):
        return brentq(lambda f: self.catch(numbers, f) - catch, 0, 10, xtol=1e-14)

    def fishable(self, numbers):
        age = self.model.config.get("msy", {}).get("fishable_from_age")
        return (numbers * (self.weight * (age <= AGES) if age else self.yield_weight)).sum()

    def per_recruit(self, f, plus_group=True):
        numbers = np.full((2, len(AGES)), 0.5)
        for a in range(1, len(AGES)):
            numbers[:, a] = numbers[:, a - 1] * np.exp(-self.z(f)[:, a - 1])
        numbers[:, -1] /= 1 - plus_group * np.exp(-self.z(f)[:, -1])
        return numbers

    def spawners_per_recruit(self, f):
        return self.spawners(self.per_recruit(f), f)

    def recruits(self, f):
        """Those that replace themselves, by a search on the curve itself."""

        def surplus(recruits):
            return (
                self.model.expected_recruits(recruits * self.spawners_per_recruit(f)) / recruits - 1
            )

        return brentq(surplus, 1e-6, 1e6, xtol=1e-12) if surplus(1e-6) > 0 else 0

    def at_msy(self, plus_group=True):
        def lost(f):
            return -self.recruits(f) * self.catch(self.per_recruit(f), f)

        f = minimize_scalar(lost, bounds=(0.02, 0.6), options={"xatol": 1e-8}).x
        return {
            "f_msy": f,
            "msy": -lost(f),
            "b_msy": self.recruits(f) * self.spawners_per_recruit(f),
            "b0": self.recruits(0) * self.spawners_per_recruit(0),
            "msy_exploitation_rate": -lost(f)
            / self.recruits(f)
            / self.fishable(self.per_recruit(f, plus_group)),
        }
