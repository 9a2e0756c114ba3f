"""The arrays of a random-effects model.

Strata that an index sums are members of one group, and groups are independent given the
parameters. States are [group, year, member]; smaller groups are padded with unused members.
"""

from assess.core.arrays import Flags, Floats, Ints
from assess.core.frozen import frozen
from assess.estimators.fitting.parameters import Parameter

NONE = -1  # in place of a parameter's position, where there is no such parameter


@frozen
class Stratum:
    species: str
    name: str
    area: str
    group: int
    member: int


@frozen
class Observations:
    """Every fitted value of the survey and the indices. The first axis is the observation."""

    labels: list[tuple[str, str, str]]  # the source, the species, and the stratum or area
    group: Ints
    year: Ints  # counted from the first year
    covers: Flags  # [observation, member]
    value: Floats
    cv: Floats
    weight: Floats
    # The positions of each observation's parameters. `power` is NONE for a lognormal error.
    catchability: Ints
    extra_cv: Ints
    power: Ints


@frozen
class RandomEffectsData:
    years: Ints  # up to the assessment year
    strata: list[Stratum]
    process_error: Ints  # [group, member]: the position of its SD, or NONE for padding
    observations: Observations
    parameters: list[Parameter]
    zeros_dropped: list[tuple[str, str, str, int]]  # a label and a year
    in_quadrature: bool = False  # how an extra CV joins each observation's own
    integrates: bool = False  # whether intervals are integrated over the process errors

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.process_error.shape[0], len(self.years), self.process_error.shape[1]
