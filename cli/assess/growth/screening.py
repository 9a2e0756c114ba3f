"""Finding the single fish that lie far from the others, with curves that they cannot bend."""

import numpy as np

from assess.core.arrays import Flags, Floats, Ints
from assess.core.errors import year_spans
from assess.core.units import rough
from assess.inputs.neighbors import SD_PER_DEVIATION
from assess.inputs.reader import Reader
from assess.inputs.table import InputTable

# Times the expected value. A fish that is far is named and kept; an impossible one is left out.
LENGTH_LIMITS = (2.0, 4.0)
WEIGHT_LIMITS = (1.8, 5.0)
FAR = 6  # robust SDs, which a fish must pass too
FEWEST_GROUPS = 4  # ages or lengths, below which no curve can be told from its outliers
NO_AGE = 99  # a common code


def stray_ages(ages: Floats) -> Flags:
    """Those beyond a wide gap, and 99 where it is commoner than the ten ages before it."""
    distinct = np.unique(ages)
    is_past_gap = (distinct[1:] > 2 * distinct[:-1] + 10) & (distinct[:-1] >= np.median(ages))
    strays = ages >= distinct[1:][is_past_gap].min(initial=np.inf)
    before = ((ages >= NO_AGE - 10) & (ages < NO_AGE)).sum()
    if ages.max() == NO_AGE and (ages == NO_AGE).sum() > before:
        strays |= ages == NO_AGE
    return np.asarray(strays)


def without_stray_ages(table: InputTable, column: str, reader: Reader) -> InputTable:
    strays = stray_ages(table[column])
    if strays.any() and not strays.all():
        found = (
            f"we left out {_fish(strays)} whose {column.replace('_', ' ')} is "
            f"{year_spans(table[column][strays], 4)}, since no other age is over "
            f"{table[column][~strays].max():g}."
        )
        _warn(table, strays, column, found, "Write NA where there is no age.", reader)
        return table.leave_out(strays, "with an age far above the others")
    return table


def without_impossible_lengths(fish: InputTable, reader: Reader) -> InputTable:
    ages, medians, counts, group = _medians(fish["age"], np.log(fish["length"]))
    if len(ages) < FEWEST_GROUPS:
        return fish
    # Von Bertalanffy's curve, for a grid of k and t0, in logs.
    k = np.geomspace(0.02, 3, 30)[:, None, None]
    t0 = np.array([-6, -4, -3, -2, -1.5, -1, -0.6, -0.3, 0, 0.3, 0.6])[:, None]
    shapes = np.log(-np.expm1(-k * np.maximum(ages - t0, 0.1))).reshape(-1, len(ages))
    expected = _nearest_shape(shapes, medians, counts)
    # The youngest fish need not follow the curve, so a well-sampled age near it uses its median.
    is_own = (counts >= 5) & (np.abs(medians - expected) < np.log(LENGTH_LIMITS[0]))
    errors = np.log(fish["length"]) - np.where(is_own, medians, expected)[group]
    is_impossible = _screen(fish, "length", "age", errors, LENGTH_LIMITS, reader)
    return fish.leave_out(is_impossible, "with an impossible length for the age")


def without_impossible_weights(fish: InputTable, weight: Floats, reader: Reader) -> Floats:
    """`weight` is NaN for a fish that was not weighed, and so too for those that are left out."""
    weighed = np.flatnonzero(~np.isnan(weight))
    lengths, medians, counts, group = _medians(fish["length"][weighed], np.log(weight[weighed]))
    if len(lengths) < FEWEST_GROUPS:
        return weight
    shapes = np.linspace(2, 4, 41)[:, None] * np.log(lengths)
    errors = np.log(weight[weighed]) - _nearest_shape(shapes, medians, counts)[group]
    is_impossible = _screen(fish.where(weighed), "weight", "length", errors, WEIGHT_LIMITS, reader)
    kept = weight.copy()
    kept[weighed[is_impossible]] = np.nan
    return kept


def warn_of_long_fish(lengths: InputTable, longest_aged: float, reader: Reader) -> None:
    """Of length frequencies. Such rows match no aged fish, so their own lengths count for less."""
    is_long = (lengths["length"] > LENGTH_LIMITS[0] * longest_aged) & (lengths["frequency"] > 0)
    if is_long.any():
        found = (
            f"these lengths reach {lengths['length'][is_long].max():,g} cm, and no aged fish is "
            f"over {longest_aged:,g} cm, so they have no effect on the fit."
        )
        _warn(lengths, is_long, "length", found, "Check the unit of those rows.", reader)


def _medians(at: Floats, values: Floats) -> tuple[Floats, Floats, Ints, Ints]:
    """Each distinct `at`, with its median and count; and each fish's position among them."""
    distinct, group, counts = np.unique(at, return_inverse=True, return_counts=True)
    lower_middles = np.cumsum(counts) - counts + (counts - 1) // 2
    return distinct, values[np.lexsort((values, group))][lower_middles], counts, group


def _nearest_shape(shapes: Floats, medians: Floats, counts: Ints) -> Floats:
    """The shape, at its best level, with the least absolute error. No error counts for over 1."""
    gaps, weights = medians - shapes, np.sqrt(counts)
    order = np.argsort(gaps, axis=1)
    middle = np.argmax(weights[order].cumsum(axis=1) >= weights.sum() / 2, axis=1)
    rows = np.arange(len(shapes))
    levels = gaps[rows, order[rows, middle]]  # weighted medians
    best = np.argmin(np.abs(gaps - levels[:, None]).clip(0, 1) @ weights)
    return np.asarray(shapes[best] + levels[best])


def _screen(
    fish: InputTable,
    column: str,
    given: str,
    errors: Floats,
    limits: tuple[float, float],
    reader: Reader,
) -> Flags:
    """Warn of the fish whose log `errors` are large, and return the impossible ones."""
    sizes, far = np.abs(errors), FAR * SD_PER_DEVIATION * float(np.median(np.abs(errors)))
    is_far, is_impossible = (sizes > max(far, np.log(limit)) for limit in limits)

    def warn(rows: Flags, opening: str, remedy: str) -> None:
        if rows.any():
            low, high = (rough(each) for each in np.exp([errors[rows].min(), errors[rows].max()]))
            found = (
                f"{opening} {_fish(rows)} whose {column} is "
                f"{low if low == high else f'{low} to {high}'} times the usual value for their "
                f"{given}."
            )
            _warn(fish, rows, column, found, remedy, reader)

    opening = "we left out" if column == "length" else "we left out the weights of"
    warn(is_impossible, opening, "Check the unit of those rows.")
    warn(is_far & ~is_impossible, "the fit includes", "Correct or remove any that are wrong.")
    return is_impossible


def _fish(rows: Flags) -> str:
    return f"{rows.sum():,} fish"


def _warn(
    table: InputTable, rows: Flags, column: str, found: str, remedy: str, reader: Reader
) -> None:
    lines = np.unique(table.lines[rows])
    spans = f"line{'s' * (len(lines) > 1)} {year_spans(lines)}"
    subject = table.about(column, spans)._replace(place=f"{table.file}, {spans}")
    reader.warn("odd-fish", subject, found, remedy)
