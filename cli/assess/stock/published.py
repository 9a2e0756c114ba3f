"""Figures that were published earlier, which are shown and never recomputed."""

import math
from dataclasses import field, replace
from functools import partial

from assess.core.errors import InputError, listed, year_spans
from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.core.notices import Notice
from assess.core.words import joined
from assess.inputs.table import AREA, SPECIES, YEAR, Column, InputTable, Layout, optional_column
from assess.results.estimates import LAST_ASSESSMENT, SPECIES_LIMITS, SPECIFICATIONS, Subject
from assess.results.quantities import quantity_of
from assess.stock import wholes
from assess.stock.council_sheet import unfolded_sheet
from assess.stock.intake import Intake
from assess.stock.named_rows import SUMMARY, named_weights, summary_figures
from assess.stock.published_sums import Figures, add_sums
from assess.stock.published_twice import LimitOf, departures, warn_of_departures
from assess.stock.roster import Roster
from assess.stock.settings import StockSettings
from assess.stock.shaping import read_table
from assess.stock.strangers import check_plan, refuse_strangers, strangers_in, warn_of_strangers

MOST_LIMIT, MOST_BIOMASS = 10.0, 2000.0  # times the same year's OFL
MOST_RATE = 5.0  # per year
_LIMITS = ("biomass", "ofl", "abc", "tac")
_KEY = ("species", "area", "year")
_OF_MEASURES = ("management_measures", "key_management_measures", "management_measure")
MEASURES = Column(
    "measures", "text", _OF_MEASURES, required=False, blank=True, runs_on=True, may_lack=True
)
_NAME_AND_VALUE = Layout(
    (
        Column("quantity", "text", ("name", "variable", "specification", "spec", "type", "limit")),
        *(YEAR, SPECIES, AREA),
        Column("value", "text", ("amount",), blank=True),
    ),
    key=("quantity", *_KEY),
)


_SOURCES = {SPECIFICATIONS: _LIMITS, SPECIES_LIMITS: (*_LIMITS, "catch")}
_LAYOUTS = {
    source: Layout(
        (YEAR, SPECIES, AREA, *(optional_column(name, "weight") for name in limits), MEASURES),
        _KEY,
        adds=limits,
        otherwise=_NAME_AND_VALUE,
        title="the table of past limits",
    )
    for source, limits in _SOURCES.items()
} | {LAST_ASSESSMENT: SUMMARY}
_EARLIER_ASSESSMENTS = Layout(
    (
        YEAR,
        Column("assessment", "text"),
        SPECIES,
        optional_column("biomass", "weight"),
        optional_column("spawning_biomass", "weight"),
        optional_column("recruitment", "fish"),
        optional_column("fishing_mortality", "number"),
    ),
    key=("assessment", "species", "year"),
)


@frozen
class Published:
    figures: dict[str, Figures] = field(default_factory=dict)  # by source
    tables: dict[str, InputTable] = field(default_factory=dict)

    def of_stock(self, source: str, quantity: str) -> dict[int, float]:
        return {
            subject.year: values[quantity]
            for subject, values in self.figures.get(source, {}).items()
            if subject.species == subject.area == WHOLE and quantity in values
        }

    def limit(self, quantity: str, year: int) -> float | None:
        """A past year's limit: from the specifications, or else from last year's summary."""
        by_year = self.of_stock(LAST_ASSESSMENT, quantity) | self.of_stock(SPECIFICATIONS, quantity)
        return by_year.get(year)


def read_published(
    intake: Intake, settings: StockSettings, roster: Roster, caught: list[str]
) -> Published:
    published, known = Published(), [*roster.species, *caught]
    for source, layout in _LAYOUTS.items():
        if (file := getattr(settings, source)) is None:
            continue
        if source == SPECIFICATIONS:
            layout = replace(layout, unfold=partial(unfolded_sheet, intake.name))
        table = published.tables[source] = read_table(intake, source, file, layout)
        if source == LAST_ASSESSMENT:
            rows = summary_figures(table, intake)
        elif "quantity" in table:
            rows = named_weights(table, layout.adds, intake)
        else:
            rows = _limit_rows(table)
        figures = published.figures[source] = _by_subject(table, rows, intake)
        _check_species(table, source, known, intake)
        check_plan(table, "area", intake)
        is_the_stocks = source != SPECIES_LIMITS  # those may be for some members only
        add_sums(figures, "area", roster.surveyed_areas if is_the_stocks else [], table, intake)
        add_sums(figures, "species", roster.species if is_the_stocks else [], table, intake)
        _check_order(published, source, intake)
        if is_the_stocks:
            _check_sizes(figures, table, intake)
    if LAST_ASSESSMENT in published.tables:
        summary = published.tables[LAST_ASSESSMENT]
        _check_years(summary, intake)
        recommended = published.figures[LAST_ASSESSMENT]
        check_against_specifications(
            recommended, "last year's summary", summary.file, published, intake
        )
    if file := settings.management_measures:
        layout = Layout((YEAR, replace(MEASURES, required=True)), title="the management measures")
        read_table(intake, "management_measures", file, layout)
    if file := settings.earlier_assessments:
        table = read_table(intake, "earlier_assessments", file, _EARLIER_ASSESSMENTS)
        warn_of_strangers(table, strangers_in(table, known, intake), known, intake)
    return published


def check_against_specifications(
    recommended: Figures, title: str, file: str, published: Published, intake: Intake
) -> None:
    """`title` is what a reader calls the source of last year's advice."""
    if SPECIFICATIONS not in published.tables:
        return

    def limit_in(figures: Figures) -> LimitOf:
        return lambda quantity, name: figures.get(Subject(name, WHOLE, intake.year), {}).get(
            quantity
        )

    species = dict.fromkeys([WHOLE, *(subject.species for subject in recommended)])
    specified, unit = published.figures[SPECIFICATIONS], intake.reader.units.biomass
    found = departures(species, limit_in(recommended), limit_in(specified), unit)
    warn_of_departures(found, published.tables[SPECIFICATIONS], title, file, intake)


def _limit_rows(table: InputTable) -> list[dict[str, float]]:
    quantities = [name for name in (*_LIMITS, "catch") if name in table]
    if not quantities:
        raise InputError(
            f"{table.file}: no column is headed {listed(_LIMITS)}. Rename a column, or map it in "
            "the config: {file: ..., columns: {ofl: HEADING}}."
        )
    return [
        {name: value for name, value in zip(quantities, row, strict=True) if not math.isnan(value)}
        for row in table.keys(quantities)
    ]


def _by_subject(table: InputTable, rows: list[dict[str, float]], intake: Intake) -> Figures:
    """A row that is named as the total belongs to the whole stock, like a row with no name."""

    def own(name: str) -> str:
        if not wholes.is_grand_total(name) or intake.is_confirmed(name):
            return name
        intake.reader.note(
            f"{table.file}: the rows of '{name}' are treated as totals for the stock."
        )
        return WHOLE

    figures: Figures = {}
    for row, (species, area, year) in enumerate(table.keys(_KEY)):
        values = figures.setdefault(Subject(own(species), own(area), year), {})
        for quantity, value in rows[row].items():
            if values.setdefault(quantity, value) != value:
                problem = f"{quantity} is given twice for {year}. Remove one row."
                raise InputError(f"{table.place(row)}: {problem}")
    return figures


def _check_species(table: InputTable, source: str, known: list[str], intake: Intake) -> None:
    strangers = strangers_in(table, known, intake)
    strangers = [name for name in strangers if not wholes.may_be_a_whole(name, intake.name)]
    names = table.distinct("species")
    would_be_added = len(names) > 1 and WHOLE not in names and source != SPECIES_LIMITS
    if strangers and would_be_added:
        raise refuse_strangers(table, strangers, known)
    warn_of_strangers(table, strangers, known, intake)


def _check_order(published: Published, source: str, intake: Intake) -> None:
    """An ABC cannot be above its OFL. Only a recent one bears on the advice or the status."""
    ofl, abc = published.of_stock(source, "ofl"), published.of_stock(source, "abc")
    years = [year for year in abc if abc[year] > ofl.get(year, math.inf)]
    if not years:
        return
    found = f"the ABC is above the OFL in {year_spans(years)}."
    subject = published.tables[source].about(year_spans(years))
    notice = Notice("abc-above-ofl", subject, found, "Check whether they are swapped.")
    if max(years) >= intake.year - 1 and source != SPECIES_LIMITS:
        raise InputError(str(notice))
    intake.reader.add(notice)


def _check_sizes(figures: Figures, table: InputTable, intake: Intake) -> None:
    """The recent figures beside the OFL and the ABC, which have checks of their own."""
    for (species, area, year), values in figures.items():
        if species != WHOLE or area != WHOLE or year < intake.year - 1:
            continue
        limit = values.get("ofl") or values.get("abc") or math.inf
        odd = [
            quantity_of(name).words
            for name, value in values.items()
            if (quantity_of(name).kind == "rate" and value > MOST_RATE)
            or (name in ("tac", "max_abc", "acl") and value > MOST_LIMIT * limit)
            or (quantity_of(name).kind == "weight" and value > MOST_BIOMASS * limit)
        ]
        if odd:
            found = f"the {joined(odd)} of {year} {'is' if len(odd) == 1 else 'are'} far too large."
            intake.reader.warn("limit-scale", table.about(year, *odd), found, "Check the unit.")


def _check_years(summary: InputTable, intake: Intake) -> None:
    years = (intake.year, intake.year + 1)
    if not set(years) <= set(summary["year"].tolist()):
        both = listed(years)
        found = (
            f"last year's summary should be for {both}, but at least one of those years is missing."
        )
        remedy = "`assess roll` makes it from the last accepted run."
        intake.reader.warn("summary-years", summary.about(*years), found, remedy)
