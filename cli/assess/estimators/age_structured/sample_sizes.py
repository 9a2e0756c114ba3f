"""The sample sizes of a composition, by a rule, from its numbers of fish and hauls."""

import math

import numpy as np

from assess.core.errors import InputError, listed, year_spans
from assess.estimators.age_structured.settings.exports import FISH_HEADINGS, SampleSizes
from assess.inputs.table import YEAR, InputTable, Layout, optional_column
from assess.stock.data import StockData
from assess.stock.shaping import read_table

Counts = dict[int, dict[str, float]]  # by year, and then `fish` and `hauls`
DIFFERENT = 0.01  # between a table's own sample size and the rule's, as a share
_FISH = {
    "age": ("aged", "n_ages", "otoliths_read"),
    "length": ("lengths", "n_lengths", "fish_measured"),
}
_HAULS = optional_column("hauls", "number", "n_h", "n_hauls", "nhauls", "tows", "haul_count")


def size_by_rule(rule: str, fish: float = math.nan, hauls: float = math.nan) -> float:
    return {
        "sqrt_fish": math.sqrt(fish),
        "sqrt_fish_times_hauls": math.sqrt(fish * hauls),
        "hauls": hauls,
        "fish": fish,
    }[rule]


def with_sample_sizes(
    table: InputTable, kind: str, sizes: SampleSizes, counted: Counts, key: str, stock: StockData
) -> InputTable:
    """`counted` is from single fish. A year with no counts keeps any size of its own."""
    years = table.distinct("year")
    counts = counted | _read_counts(sizes, kind, years, key, stock)
    by_rule = {year: size_by_rule(sizes.rule, **counts.get(year, {})) for year in years}
    by_rule = {year: size for year, size in by_rule.items() if not math.isnan(size)}
    own = {year: size for year, size in table.keys(("year", "sample_size")) if size > 0}
    # Sizes that are scaled together must all come from the rule.
    if lacking := [y for y in years if y not in by_rule and (sizes.largest or y not in own)]:
        file = listed(sizes.data.files) if sizes.data else "a table under `sample_sizes.data`"
        raise InputError(
            f"{table.file}: the rule {sizes.rule} needs the {' and '.join(sizes.needs)} of "
            f"{year_spans(lacking)}. Add them to {file}."
        )
    if sizes.largest and any(by_rule.values()):
        most = max(by_rule.values())
        by_rule = {year: sizes.largest * size / most for year, size in by_rule.items()}
    _compare(own, by_rule, sizes, table, stock)
    column = [by_rule.get(year, size) for year, size in table.keys(("year", "sample_size"))]
    return table.with_columns(sample_size=np.array(column, dtype=float))


def _read_counts(
    sizes: SampleSizes, kind: str, years: list[int], key: str, stock: StockData
) -> Counts:
    if sizes.data is None:
        return {}
    columns = (YEAR, optional_column("fish", "number", *FISH_HEADINGS[1:], *_FISH[kind]), _HAULS)
    layout = Layout(columns, key=("year",), adds=("fish", "hauls"), title="the counts of samples")
    table = read_table(stock.intake, key, sizes.data, layout)
    for name in (each for each in sizes.needs if each not in table):
        raise InputError(
            f"{table.file}: the rule {sizes.rule} needs a column of {name}. Add one, or map it in "
            f"the config: {{file: ..., columns: {{{name}: HEADING}}}}."
        )
    table = table.leave_out(~np.isin(table["year"], years), "of years with no composition")
    stock.reader.keep(key, table)
    for name in sizes.needs:
        table.refuse(table[name] == 0, f"this year has a composition, but no {name}. Correct it.")
    if "fish" in table and "hauls" in table and len(table):
        swapped = table["hauls"] > table["fish"]
        table.refuse(
            swapped & swapped.all(),
            "there are more hauls than fish. Check whether the columns are swapped.",
        )
    return {
        year: dict(zip(sizes.needs, values, strict=True))
        for year, *values in table.keys(("year", *sizes.needs))
        if not any(map(math.isnan, values))
    }


def _compare(
    own: dict[int, float],
    by_rule: dict[int, float],
    sizes: SampleSizes,
    table: InputTable,
    stock: StockData,
) -> None:
    """A new largest sample rescales all the others alike, which is no sign of a wrong rule."""
    ratios = {year: by_rule[year] / own[year] for year in own if year in by_rule}
    usual = float(np.median(list(ratios.values()))) if sizes.largest and ratios else 1.0
    if years := [year for year, ratio in ratios.items() if abs(ratio / usual - 1) > DIFFERENT]:
        year, spans = years[-1], year_spans(years)
        found = (
            f"the sample sizes of {spans} were calculated by a rule, and differ from those in the "
            f"table. For example, the rule gives {by_rule[year]:,.4g} in {year}, where the table "
            f"has {own[year]:,.4g}."
        )
        remedy = "Check the `rule`. To keep the table's sample sizes, remove `sample_sizes`."
        stock.warn("sample-sizes-differ", table.about(spans), found, remedy)
    elif abs(usual - 1) > 1e-6:
        stock.reader.note(
            f"{table.file}: the rule scales the largest sample to {sizes.largest:g}, so the "
            f"table's own sample sizes are multiplied by {usual:.3g}."
        )


def counts_of_fish(fish: InputTable, stock: StockData) -> Counts:
    """Of single fish. A haul is known by its number, with any vessel and cruise."""
    counts: Counts = {year: {"fish": n} for year, n in fish.sums_by_year("fish").items()}
    if "haul" not in fish:
        return counts
    if (is_blank := fish["haul"] == "").any():
        years = fish.years_of(is_blank)
        found = (
            f"{is_blank.sum():,} fish of {years} have no haul, so the hauls may be undercounted."
        )
        remedy = "Give those years' counts under `sample_sizes.data`."
        stock.warn("uncounted-hauls", fish.about(years), found, remedy)
    for year, haul, *_ in set(fish.keys(("year", "haul", "vessel", "cruise"))):
        counts[year]["hauls"] = counts[year].get("hauls", 0) + bool(haul)
    return counts
