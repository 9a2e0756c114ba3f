"""The survey and the longline index as tables, with names for their strata and regions."""

import numpy as np

from assess.core.arrays import Floats
from assess.core.errors import InputError, year_spans
from assess.importers.imported import Imported, Noted
from assess.inputs.convert import LARGEST_CV

MISSING = -9
LEAST_CV = 1e-6
PATCHY = 100  # the ratio of a survey's largest value to its least
REFIT_MAY_DIFFER = (
    "rema's manual says that the ADMB model with a longline index had an error, so a refit can "
    "differ from its results."
)


def name_strata(count: int, result: Imported) -> list[str]:
    """A file of one series has no strata."""
    if count == 1:
        return []
    strata = [f"stratum_{i + 1}" for i in range(count)]
    result.config["distinct"] = Noted(
        strata, "placeholder names; rename them here and in the tables"
    )
    return strata


def name_regions(count: int, strata: list[str], result: Imported) -> list[str]:
    """The names of the longline index's columns. One series is of the whole stock."""
    if count == len(strata):
        return strata
    if count == 1:
        return []
    regions = [f"region_{i + 1}" for i in range(count)]
    if count > len(strata):
        raise InputError(
            f"{result.file}: the longline index has more regions than the survey has strata."
        )
    # The Gulf's files list the depths of one region, and then those of the next.
    parts = np.array_split(np.array(strata), count)
    areas = {region: part.tolist() for region, part in zip(regions, parts, strict=True)}
    result.config["areas"] = Noted(areas, "not in the file; guessed from the order of the strata")
    result.warnings.append(
        f"The longline index has {count} regions and the survey has {len(strata)} strata. The file "
        "does not say which strata are in each region, so check `areas` in stock.yaml."
    )
    return regions


def add_series(
    name: str, years: list[int], strata: list[str], values: Floats, cv: Floats, result: Imported
) -> str | dict[str, str]:
    """Write `values` and `cv` [year, stratum] so that the reader takes them. Return the setting."""
    is_unweighted = (values > 0) & ~(cv >= LEAST_CV)
    if is_unweighted.any():
        left_out = year_spans(np.array(years)[is_unweighted.any(axis=1)])
        result.warnings.append(
            f"Left out of {name}.csv: values of {left_out} that have no uncertainty."
        )
    is_kept = (values != MISSING) & ~is_unweighted
    positive = values[is_kept & (values > 0)]
    if not len(positive):
        raise InputError(f"{result.file}: no {name} value is above zero and has an uncertainty.")
    # The reader would take a huge CV for a percentage, but not so its SE.
    kind = "cv" if cv[is_kept & (values > 0)].max() <= LARGEST_CV else "se"
    spread = cv if kind == "cv" else cv * values
    rows = [
        [years[y], *strata[s : s + 1], values[y, s], spread[y, s] if values[y, s] > 0 else "NA"]
        for s, y in np.argwhere(is_kept.T)
    ]
    column = "biomass" if name == "survey" else "value"
    header = ["year", "stratum", column, kind] if strata else ["year", column, kind]
    file = result.table(name, header, rows)
    # A stated unit confirms a value that is far above the others.
    is_patchy = column == "biomass" and positive.max() > PATCHY * positive.min()
    return {"file": file, "units": "t"} if is_patchy else file
