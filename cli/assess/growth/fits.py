"""The curves that single fish give, as the keys of a config."""

from typing import NamedTuple

import numpy as np

from assess.core.arrays import Floats
from assess.core.notices import about
from assess.core.table_file import TableFile
from assess.growth import curves, summaries
from assess.growth.curves import Curve
from assess.growth.samples import Fish, Samples
from assess.inputs.reader import Reader

LEAST_AGEING_SD = 0.01  # years, at which every reading is exact


class GrowthFit(NamedTuple):
    samples: Samples
    lengths: summaries.Summary  # by age
    ages: Floats  # the model's youngest and oldest
    growth: Curve
    length_sd: Curve

    @classmethod
    def of(
        cls,
        fish: Fish,
        specimens: TableFile,
        lengths: TableFile | None,
        ages: tuple[int, int] | None,
    ) -> "GrowthFit":
        samples = fish.samples(specimens, lengths)
        at_age = summaries.length_at_age(samples, fish.reader)
        growth, ends = curves.von_bertalanffy(at_age), np.array(ages or at_age.at[[0, -1]])
        length_sd = curves.length_sd_as_power(at_age, age_shift(ends, at_age))
        return cls(samples, at_age, ends, growth, length_sd)

    @property
    def length_cv(self) -> Floats:
        """At `ages`."""
        return self.length_sd(self.ages) / self.growth(self.ages)

    def weights(self) -> summaries.Summary | None:
        is_weighed = not np.isnan(self.samples.weight).all()
        return summaries.weight_at_length(self.samples) if is_weighed else None


def age_shift(ages: Floats, lengths: summaries.Summary) -> int:
    return int(min(ages[0], lengths.at[0]) == 0)


def ageing_sds(line: Curve, ages: Floats, reader: Reader) -> Floats:
    """At the model's youngest and oldest ages."""
    sds = line(ages)
    if sds.min() < LEAST_AGEING_SD:
        found = (
            f"The fitted standard deviation of aging error falls to {sds.min():.2g} at age "
            f"{ages[sds.argmin()]:g}. It was raised to {LEAST_AGEING_SD} at that age, which "
            "changes the fitted line."
        )
        reader.warn("aging-error-floor", about("readings"), found)
    return sds.clip(LEAST_AGEING_SD)
