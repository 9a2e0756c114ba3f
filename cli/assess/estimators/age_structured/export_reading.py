"""Reading an export of fish by age or length, and leaving out those that cannot be used."""

import numpy as np

from assess.core import limits
from assess.core.arrays import Ints
from assess.core.errors import InputError, listed, year_spans
from assess.core.names import spelling
from assess.core.table_file import TableFile
from assess.estimators.age_structured.matrices import LENGTH
from assess.estimators.age_structured.model_years import in_model_years
from assess.estimators.age_structured.settings.exports import SURVEY_HEADING
from assess.inputs.sexes import FEMALE, MALE, SEX_NAMES
from assess.inputs.table import ADDED, SPECIES, YEAR, Column, InputTable, Layout, optional_column
from assess.stock import wholes
from assess.stock.data import StockData
from assess.stock.shaping import read_table
from assess.stock.strangers import check_plan

UNKNOWN_CODES = (-1.0, -9.0, -99.0)
UNSEXED = "unsexed"
MUCH_UNKNOWN = 0.25  # of a year's expanded numbers
LEAST_SINGLE_FISH = 10  # rows, among which some must be alike
_SURVEY_SEXES = {"1": MALE, "2": FEMALE, "3": UNSEXED}
_UNSEXED = dict.fromkeys(("", "u", "unknown", "unidentified", "i", "j", UNSEXED), UNSEXED)
_COUNTS = (SURVEY_HEADING, "frequency", "freq", "n_fish", "number_of_fish", "proportion", "agepop")
_OTHER_LENGTHS = ("fork_length", "fork_length_cm", "fork_length_mm", "total_length")
_BINS = {
    "age": Column("age", "number", ("age_years", "final_age"), blank=True, codes=UNKNOWN_CODES),
    "length": Column(
        "length", "number", (*LENGTH.aliases, *_OTHER_LENGTHS), blank=True, codes=UNKNOWN_CODES
    ),
}
_COLUMNS = (
    Column("count", "number", _COUNTS, required=False),
    optional_column(
        "doubtful_count", "text", "n", "num", "number", "numbers", "fish", "total", "abundance"
    ),
    optional_column("sex", "text"),
    SPECIES,
    optional_column("survey", "text", "survey_definition_id"),
    optional_column("area", "text", "area_id", "stratum", "region", "fmp_area", "fmp_subarea"),
)
OF_HAULS = (  # a haul's number may repeat among vessels and cruises
    optional_column("haul", "text", "hauljoin", "haul_join", "haul_id", "tow"),
    optional_column("vessel", "text", "vessel_id"),
    optional_column("cruise", "text", "cruise_id", "cruisejoin"),
)


def read_export(
    key: str, source: TableFile, kind: str, others: list[Column], years: Ints, stock: StockData
) -> InputTable:
    """The rows that have an age or a length. With no `count`, each is one fish."""
    columns = (YEAR, _BINS[kind], *others, *_COLUMNS)
    layout = Layout(columns, ("sex", "year", kind), repeats=True, adds=("count",))
    table = read_table(stock.intake, key, source, layout)
    _refuse_other_stocks(table, kind, stock)
    if "count" not in table:
        _refuse_hidden_counts(table, kind)
    table = _of_known_size(in_model_years(table, years, stock), kind, stock)
    if kind == "age":
        is_odd = (table["age"] % 1 > 0) | (table["age"] > limits.AGES)
        table.refuse(is_odd, f"write the age as whole years up to {limits.AGES}, or -9 if unknown.")
    return table


def is_of_the_survey(table: InputTable) -> bool:
    return spelling(table.headings.get("count", "")) == spelling(SURVEY_HEADING)


def _refuse_other_stocks(table: InputTable, kind: str, stock: StockData) -> None:
    """Single fish come from many areas, but the survey's export gives a total beside its parts."""
    for label in ("species", *(("survey", "area") if is_of_the_survey(table) else ())):
        is_meant = ADDED + label in table or (label != "species" and table.is_chosen(label))
        label = ADDED + label if ADDED + label in table else label
        names = list(filter(None, table.distinct(label))) if label in table else []
        if len(names) > 1 and (not is_meant or any(map(wholes.is_a_whole_survey, names))):
            heading = table.headings[label]
            several = "" if label == "species" else ", or list there those that are to be added"
            raise InputError(
                f"{table.file}: '{heading}' has {listed(names, 5)}, which would be added together. "
                f"Keep one, as with `where: {{{heading}: {names[0]}}}`{several}."
            )
    if "area" in table:
        check_plan(table, "area", stock.intake)
    if is_of_the_survey(table) and not table.source.sum_over:
        labels = [name for name in ("year", "survey", "area", "sex", kind) if name in table]
        problem = "this row repeats another. Remove it, or choose rows with `where`."
        table.refuse(table.repeats(*labels), problem)


def _refuse_hidden_counts(table: InputTable, kind: str) -> None:
    """A tally that is taken for single fish would give every bin the same share."""
    if "count" in table.source.columns:
        return
    fix = "`columns: {count: HEADING}`, or write `columns: {count: null}` if each row is one fish."
    if set(table.distinct("doubtful_count")) - {"", "1"}:
        heading = table.headings["doubtful_count"]
        raise InputError(
            f"{table.file}: '{heading}' may count each row's fish. Say so with "
            + fix.replace("HEADING", heading)
        )
    rows = 2 * LEAST_SINGLE_FISH * limits.LENGTH_BINS
    start = table.where(np.arange(min(len(table), rows)))
    if LEAST_SINGLE_FISH < len(start) == len(start.positions("year", "sex", "area", kind)):
        raise InputError(
            f"{table.file}: no two rows have the same year and {kind}, so this looks like a tally, "
            f"but no column is headed `count`. Name that column with {fix}"
        )


def _of_known_size(table: InputTable, kind: str, stock: StockData) -> InputTable:
    is_known = table[kind] > 0 if kind == "length" else table[kind] >= 0
    known = table.leave_out(~is_known, f"of unknown {kind}")
    if lost := set(table.distinct("year")) - set(known.distinct("year")):
        stock.reader.note(f"{table.file}: no fish of {year_spans(lost)} has a known {kind}.")
    if is_of_the_survey(table):  # whereas most single fish are measured and never aged
        every, own = table.sums_by_year("count"), known.sums_by_year("count")
        if years := [year for year in own if own[year] < (1 - MUCH_UNKNOWN) * every[year]]:
            spans = year_spans(years)
            found = (
                f"over {MUCH_UNKNOWN:.0%} of the fish of {spans} have no {kind}, and are left out."
            )
            stock.warn(
                "fish-left-out", table.about(spans), found, "Consider leaving out those years."
            )
    return known


def with_known_sexes(table: InputTable, are_kept: bool) -> InputTable:
    """Each is female, male or unsexed. Only the survey's own codes are known."""
    if "sex" not in table:
        return table
    known = SEX_NAMES | _UNSEXED | (_SURVEY_SEXES if is_of_the_survey(table) else {})
    ours = {name: known.get(name.casefold(), "") for name in table.distinct("sex")}
    unknown = sorted(name for name, sex in ours.items() if not sex)
    may_be_totals = "count" in table and any(name not in ("0", *_SURVEY_SEXES) for name in unknown)
    if unknown and (are_kept or may_be_totals):
        heading = table.headings["sex"]
        raise InputError(
            f"{table.place_of_name('sex', unknown[0])}: the sexes {listed(unknown)} are not "
            f"known. Define these codes, as with `combine: {{{heading}: {{male: 1, female: 2, "
            "unsexed: 3}}`, or leave out any total with `where_not`."
        )
    if not are_kept:
        return table.without("sex")
    return table.with_columns(sex=np.array([ours[name] for name in table["sex"]], dtype=object))
