"""Comparing each year and bin of a composition with the others."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Flags, Floats, Ints
from assess.core.errors import InputError, listed, year_spans
from assess.core.names import spelling
from assess.estimators.age_structured.data import CompositionData
from assess.estimators.age_structured.settings.exports import FISH_HEADINGS
from assess.inputs.neighbors import lower_median
from assess.inputs.sexes import BOTH
from assess.inputs.table import InputTable
from assess.stock.data import StockData

FAR_FROM_WHOLE, NEAR_WHOLE = 0.05, 0.02  # of a year's total, as shares of 1 or of 100
# Real sample sizes reach five times their median. A poor year may be given a size of 1.
SIZE_OVER_MEDIAN = (1 / 100, 50)
MOST_WEIGHTED_SIZE, MOST_AS_FISH = 2000, 200
# Times the bins beside it. A real plus group reaches 30, and so can one year's strong year class.
SPIKE, LONE_SPIKE = 20, 100
HOLE = 50  # times less than both of the bins beside it
FEW = 0.01  # of a composition's fish
PILE = 0.15  # of a year's fish, in the last bin that has any
UNREACHED = 1e-6  # the chance, summed over ages, of falling in a bin


def check_totals(table: InputTable, years: Ints, amounts: Floats, stock: StockData) -> None:
    """Each year is divided by its total, which would hide the loss of part of its fish."""
    totals, rounding = amounts.sum(axis=1), _rounding(amounts)
    are_fractions = bool((amounts % 1).any(axis=1).all())
    if (np.abs(totals - 1) < FAR_FROM_WHOLE).mean() >= 0.5:
        whole, is_sure, rounding = 1, True, rounding.clip(0, FAR_FROM_WHOLE)
    elif (np.abs(totals - 100) <= rounding.clip(0.5, 2)).mean() >= 0.5:
        # Whole percents may be counts after all, and proportions among percents lack nothing.
        whole, is_sure = 100, are_fractions
        totals = np.where(np.abs(totals - 1) < NEAR_WHOLE, 100, totals)
        if not are_fractions and _are_counts(table, totals):
            return
    else:  # every year may lack a bin, such as the plus group
        whole, is_sure = 1 if totals.max() < 2 else 100, False
        if not (are_fractions and 0.3 * whole < totals.min() <= totals.max() < 1.05 * whole):
            return
    gaps = np.abs(totals - whole)
    name, sum_to = ("proportions", "one") if whole == 1 else ("percents", "100")
    if is_sure and (is_off := gaps >= np.maximum(FAR_FROM_WHOLE * whole, rounding)).any():
        raise InputError(
            f"{table.file}: the {name} of {year_spans(years[is_off])} do not sum to {sum_to}, "
            f"as the other years' do, but to {_figures(totals[is_off])}. Check those rows."
        )
    if (is_odd := gaps > np.maximum(NEAR_WHOLE * whole, rounding)).any():
        spans = year_spans(years[is_odd])
        found = (
            f"these look like {name}, but those of {spans} sum to {_figures(totals[is_odd])}. "
            "They were rescaled."
        )
        remedy = "Check that no bin is missing from those rows."
        stock.warn("composition-total", table.about(spans), found, remedy)


def _rounding(amounts: Floats) -> Floats:
    """[year]: how far rounding to the table's decimals can move a total, as 3.5 SDs."""
    for decimals in range(4):
        if np.allclose(amounts, amounts.round(decimals), rtol=0, atol=1e-9):
            return np.asarray(np.sqrt((amounts > 0).sum(axis=1)) / 10**decimals)
    return np.zeros(len(amounts))


def _are_counts(table: InputTable, totals: Floats) -> bool:
    """Whether the heading says so, or the totals are the sample sizes."""
    first_rows = np.unique(table["year"], return_index=True)[1]
    is_said = spelling(table.headings.get("proportion", "")) in ("count", "number")
    return is_said or np.array_equal(table["sample_size"][first_rows], totals)


def _figures(values: Floats) -> str:
    return listed((f"{value:,.0f}" if value >= 1000 else f"{value:.3g}" for value in values), 4)


def check_sample_sizes(
    table: InputTable, years: Ints, data: CompositionData, is_reweighted: bool, stock: StockData
) -> None:
    sizes = data.sample_sizes
    typical = lower_median(sizes)
    low, high = SIZE_OVER_MEDIAN
    if (is_odd := (sizes < min(low * typical, 1)) | (sizes > high * typical)).any():
        spans = year_spans(years[is_odd])
        found = (
            f"the sample size of {spans} ({_figures(sizes[is_odd])}) is far from the usual "
            f"{typical:,.4g}."
        )
        remedy = "Check that every year counts the same thing, such as hauls."
        stock.warn("odd-sample-size", table.about(spans), found, remedy)
    weighted = data.weight * typical
    if is_reweighted and len(years) > 1:
        return
    if weighted > MOST_WEIGHTED_SIZE or max(typical, weighted) < 1:
        effect = "outweigh all the other data" if weighted > 1 else "count for almost nothing"
        found = f"the weighted sample size is typically {weighted:,.6g}, so these data {effect}."
        remedy = "Check the sample sizes and their `weight`, or use `reweighting`."
        stock.warn("odd-sample-size", table.about(), found, remedy)


def check_sizes_are_no_fish(table: InputTable, data: CompositionData, stock: StockData) -> None:
    """Fish of one haul are alike, so their number overstates a sample many times over."""
    heading, typical = table.headings.get("sample_size", ""), lower_median(data.weighted_sizes)
    if spelling(heading) in map(spelling, FISH_HEADINGS) and typical > MOST_AS_FISH:
        found = (
            f"the sample size is the number of fish, typically {typical:,.0f}, so these data may "
            "outweigh all the others."
        )
        remedy = (
            f"To calculate it from '{heading}' by a rule such as sqrt_fish, use `sample_sizes`."
        )
        stock.warn("odd-sample-size", table.about(heading), found, remedy)


def _with_sexes_summed(data: CompositionData) -> CompositionData:
    summing = np.tile(np.eye(len(data.bins)), (len(data.sexes), 1))
    periods = [(years, matrix @ summing) for years, matrix in data.periods]
    return replace(data, sexes=(BOTH,), proportions=data.proportions @ summing, periods=periods)


def check_bins(table: InputTable, years: Ints, data: CompositionData, stock: StockData) -> None:
    data = _with_sexes_summed(data)

    def warn(code: str, bins: Flags | Ints, found: str, remedy: str) -> None:
        name = f"{data.kind} {listed((f'{each:g}' for each in data.bins[bins]), 6)}"
        stock.warn(code, table.about(name), found.format(name), remedy)

    is_spike, is_hole = np.zeros((2, len(data.bins)), dtype=bool)
    for own, bins in data.years_by_ends():
        is_spike[bins] |= _spikes(data.proportions[own, bins])
        is_hole[bins] |= _holes(data.proportions[own, bins])
    if is_spike.any():
        found = "{} holds far more fish than the neighboring bins."
        warn("odd-at-age", is_spike, found, "Check its values.")
    elif is_hole.any():
        found = "{} holds almost no fish in any year, though the neighboring bins hold many."
        warn("odd-at-age", is_hole, found, "Check its values.")

    for end, piled in _piles(data).items():
        found = (
            f"{{}} holds {data.proportions[piled, end].mean():.0%} of the fish in "
            f"{year_spans(years[piled])}, and none are above it, as if it were a plus group."
        )
        remedy = f"If it is, write it as {data.bins[end]:g}+."
        warn("unmarked-plus-group", np.array([end]), found, remedy)

    reach = np.vstack([np.tile(m.sum(axis=0), (len(own), 1)) for own, m in data.periods])
    lost = np.where(reach < UNREACHED, data.proportions, 0).mean(axis=0)
    if lost.sum() > 2 * FEW:
        found = f"{lost.sum():.0%} of the fish are of {{}}, where the model can predict none."
        remedy = "Check the bins against the matrix, or against `growth`."
        warn("unreached-bins", lost > 0, found, remedy)


def _beside(shares: Floats) -> Floats:
    """[bin]: the larger of the nearest shares on each side that are above zero."""
    filled = np.flatnonzero(shares)
    padded, beside = np.pad(shares[filled], 1), np.full(len(shares), np.inf)
    if len(filled) > 2:
        beside[filled] = np.maximum(padded[:-2], padded[2:])
    return beside


def _spikes(proportions: Floats) -> Flags:
    """[bin]. A year class stands out in one year of a bin, so each bin's best is set aside."""
    mean, is_inner = proportions.mean(axis=0), np.ones(proportions.shape[1], dtype=bool)
    beside = _beside(mean)
    is_inner[-1] = False
    other_years = mean - proportions.max(axis=0) / len(proportions)
    is_spike = (mean > LONE_SPIKE * beside) | (is_inner & (other_years > SPIKE * beside))
    return np.asarray(is_spike & (mean > FEW))


def _holes(proportions: Floats) -> Flags:
    """[bin]. The first bin may be empty, and so may the last."""
    mean = proportions.mean(axis=0)
    beside = np.minimum(np.append(0, mean[:-1]), np.append(mean[1:], np.inf if mean[-1] else 0))
    has_evidence = (len(proportions) > 2) & (beside * len(proportions) > 10 * FEW)
    return np.asarray(has_evidence & (mean < beside / HOLE))


def _piles(data: CompositionData) -> dict[int, Flags]:
    """By bin, the years whose fish end there in a pile. A year class would move on each year."""
    shares, years = data.proportions, np.arange(len(data.years))
    last = len(data.bins) - 1 - np.argmax(shares[:, ::-1] > 0, axis=1)
    is_pile = (shares[years, last] > np.maximum(PILE, shares[years, last - 1])) & (
        (last < data.ends[:, 1] - 1) & ((shares > 0).sum(axis=1) > 3)
    )
    piles = {end: is_pile & (last == end) for end in np.unique(last[is_pile]).tolist()}
    return {end: own for end, own in piles.items() if own.sum() >= max(3, (last == end).sum() / 2)}


def check_log_ratios(table: InputTable, samples: list[CompositionData], stock: StockData) -> None:
    """The logistic-normal drops each empty bin, and so any sample with fish in one bin alone."""
    if not any(len(each.log_ratios[0]) for each in samples):
        raise InputError(
            f"{table.file}: no year has fish in two bins, so the logistic-normal has nothing to "
            "fit. Use the multinomial."
        )
    empty = sum(int((each.proportions[each.is_observed] == 0).sum()) for each in samples)
    bins = sum(int(each.is_observed.sum()) for each in samples)
    lone = sum(int(((each.proportions > 0).sum(axis=1) < 2).sum()) for each in samples)
    if empty:
        skipped = f", and {lone:,} of the samples, which have fish in one bin" if lone else ""
        stock.reader.note(
            f"{table.file}: the logistic-normal leaves out {empty:,} of the {bins:,} bins, which "
            f"are empty{skipped}."
        )
