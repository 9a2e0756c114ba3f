"""How a composition's table treats the sexes: together, apart or joint."""

import numpy as np

from assess.core.errors import InputError, year_spans
from assess.estimators.age_structured.composition_checks import FAR_FROM_WHOLE
from assess.inputs.sexes import BOTH, FEMALE, MALE, SEXES
from assess.inputs.table import InputTable
from assess.stock.data import StockData

_MEANINGS = {
    "joint": "a year's females and males are taken as one sample, which informs the sex ratio",
    "apart": "each sex is taken as a separate sample, which does not inform the sex ratio",
}


def split_by_sex(
    table: InputTable, stated: str | None, key: str, stock: StockData
) -> dict[tuple[str, ...], InputTable]:
    """The rows of each kind of sample, under the sexes that it has cells for."""
    is_sexed = np.isin(table.text("sex"), SEXES)
    if not is_sexed.any():
        if stated in _MEANINGS and not stock.reader.is_of_refit:
            problem = f"{table.file} has no rows of females or males. Add a `sex` column to it."
            raise stock.error(f"{key}.sexes", problem)
        return {(BOTH,): table}
    table.refuse(
        ~is_sexed & np.isin(table["year"], table["year"][is_sexed]),
        "this year has rows by sex too, so this row may be their total, or may be other fish. "
        "Keep one kind of row, as with `where_not`, or put the other kind in a separate data set.",
    )
    samples = table.groups("year", "sex")
    years = sorted({year for year, sex in samples if sex != BOTH})
    pairs = {y: [samples[y, s] for s in SEXES if (y, s) in samples] for y in years}
    both = {year: pair for year, pair in pairs.items() if len(pair) == 2}
    normalized = [year for year, pair in both.items() if _are_each_whole(pair)]
    two_sizes = [y for y, (f, m) in both.items() if f["sample_size"][0] != m["sample_size"][0]]
    is_normalized = len(normalized) > len(both) / 2

    way = stated or ("apart" if is_normalized or not both else "joint")
    if not stated and way == "joint" and (two_sizes or len(both) < len(pairs)):
        raise stock.error(
            key,
            f"{table.file} does not show whether its sexes are one sample or two. Write `sexes: "
            "joint` if a year's rows reflect the sex ratio, and otherwise `sexes: apart`.",
        )
    if not stated:
        stock.reader.note(f"{table.file}: {_MEANINGS[way]}. Set `sexes` to change this.")
    if way != "apart":
        _check_one_sample(table, way, normalized if is_normalized else [], two_sizes)
        if lone := [year for year in pairs if year not in both]:
            raise InputError(
                f"{table.file}: there is only one sex in {year_spans(lone)}. Add a row for the "
                "other sex, with zeros if none were seen, or write `sexes: apart`."
            )
    if way == "together":
        return {(BOTH,): table}
    kinds = np.where(is_sexed & (way == "joint"), "joint", table["sex"]).astype(object)
    parts = table.with_columns(kind=kinds).groups("kind")
    order = {BOTH: (BOTH,), "joint": SEXES, FEMALE: (FEMALE,), MALE: (MALE,)}
    return {sexes: parts[kind,] for kind, sexes in order.items() if (kind,) in parts}


def _are_each_whole(pair: list[InputTable]) -> bool:
    """Whether the females' shares sum to 1 or 100, and the males' too."""
    totals = np.array([each["proportion"].sum() for each in pair])
    has_fractions = any((each["proportion"] % 1).any() for each in pair)
    wholes = (1, 100) if has_fractions or (totals == 100).all() else (1,)
    return any((np.abs(totals / whole - 1) < FAR_FROM_WHOLE).all() for whole in wholes)


def _check_one_sample(
    table: InputTable, way: str, normalized: list[int], two_sizes: list[int]
) -> None:
    if normalized:
        raise InputError(
            f"{table.file}: each sex's proportions sum to 100% in {year_spans(normalized)}, so "
            f"the sex ratio is lost, and they cannot be fitted as `{way}`. Give counts, or write "
            "`sexes: apart`."
        )
    if two_sizes:
        raise InputError(
            f"{table.file}: the sexes have different sample sizes in {year_spans(two_sizes)}. "
            "Give both rows the size of the combined sample, or write `sexes: apart`."
        )
