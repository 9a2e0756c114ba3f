"""Whether a two-sex file lists the recruits of each sex, or of both together."""

import math

from assess.core.arrays import Floats
from assess.importers.imported import Imported
from assess.importers.spm.setup import Layout
from assess.importers.spm.species import Species

SAME = 0.02  # as a share, for the last recruits to be the youngest fish


def recruits_of_both_sexes(
    species: Species, layout: Layout, stated: str | None, result: Imported
) -> Floats:
    """The default is the program's reading, which its authors did not always intend."""
    if len(species.numbers) == 1:
        return species.recruits
    is_per_sex = layout.recruits_are_per_sex if stated is None else stated == "per-sex"
    reading, other = ("per sex", "total") if is_per_sex else ("of both sexes together", "per-sex")
    if stated is None:
        taken = f"{species.file}: the recruitments are taken as {reading}, as {layout.name} does."
        if _sexes_listed(species) == (2 if is_per_sex else 1):
            size = "twice" if is_per_sex else "the same as"
            effect = "twice" if is_per_sex else "half"
            result.warnings.append(
                f"{taken} But they are about {size} the youngest females, so B40% may be {effect} "
                f"what it should be. If so, give --recruits {other}."
            )
        else:
            result.notes.append(f"{taken} For the other reading, give --recruits {other}.")
    return species.recruits * 2 if is_per_sex else species.recruits


def _sexes_listed(species: Species) -> int | None:
    """How many sexes the list seems to hold, from the females at the youngest age."""
    females = species.numbers[0, 0]
    last, mean = species.recruits[-1], species.recruits.mean()
    for sexes in (1, 2):
        if math.isclose(last, sexes * females, rel_tol=SAME):
            return sexes
    # The youngest fish are poorly known, so they are often near the mean.
    is_near_twice = any(2**0.5 * females < each < 2**1.5 * females for each in (last, mean))
    return 2 if is_near_twice else None
