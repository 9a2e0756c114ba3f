"""The rows of estimates.csv. Beside the fit's own, all are made here."""

from typing import Any

from assess.harvest.added_region import Region
from assess.harvest.advice import Advice, Projection, Uncertain
from assess.harvest.findings import Findings
from assess.results.estimates import ESTIMATOR, SPECIES_LIMITS, TIER_3, Estimates, Subject
from assess.results.fit import Fit
from assess.stock.data import StockData


def published_rows(stock: StockData) -> Estimates:
    """Figures that are given, and are the same whichever model is fitted."""
    rows = Estimates()
    for source, figures in stock.published.figures.items():
        for subject, values in figures.items():
            for quantity, value in values.items():
                rows.add(quantity, value, source=source, **subject._asdict())
    if stock.catch and stock.catch.full_year is not None:
        rows.add("full_year_catch", stock.catch.full_year, year=stock.year)
    return rows


def refit_rows(fit: Fit, advice: Advice, stock: StockData) -> Estimates:
    """A fit and its limits. An evaluation is about the fit, so its M comes before a rule's."""
    rows = Estimates(fit.estimates)
    for (quantity, species), value in _figures_of_rules(advice).items():
        if not fit.estimates.select(quantity):
            rows.add(quantity, value, species=species)
    _add_advice(rows, advice, stock.year)
    return rows


def rows_of_advice(fit: Fit, advice: Advice, stock: StockData) -> Estimates:
    """A fit and its limits, as a run gives them."""
    rows = _rows_of_fit(fit, advice)
    for (quantity, species), value in _figures_of_rules(advice).items():
        rows.add(quantity, value, species=species)
    _add_advice(rows, advice, stock.year)
    return rows


def finding_rows(findings: Findings, stock: StockData) -> Estimates:
    rows, history = rows_of_advice(findings.fit, findings.advice, stock), findings.history
    if findings.share_fit:
        fitted = findings.share_fit.estimates.select("area_share")
        rows.extend(row._replace(source="apportionment") for row in fitted)
    for subject, share in findings.areas.shares.items():
        _add(rows, "area_share", share, subject)
    for quantity, source, values in (
        ("abc", "", findings.areas.abc),
        ("ofl", "", findings.areas.ofl),
        ("catch", "", history.catch),
        ("exploitation_rate", "", history.exploitation_rates),
        ("exploitation_rate", "subareas", history.subarea_rates),
        ("ofl", SPECIES_LIMITS, history.ofl_alone),
        ("abc", SPECIES_LIMITS, history.abc_alone),
    ):
        for subject, value in values.items():
            rows.add(quantity, value, source=source, **subject._asdict())
    for year, occurred in findings.overfishing.occurred.items():
        rows.add("overfishing", occurred, year=year)
    if findings.region:
        _add_region(rows, findings.region)
    return rows


def _rows_of_fit(fit: Fit, advice: Advice) -> Estimates:
    """A plain M or biomass is that of the limits, so the fit's takes a source if it is not."""
    ruled = set(_figures_of_rules(advice))
    ruled |= {("biomass", name) for name, own in advice.by_species.items() if own.has_own_biomass}
    return Estimates(
        row._replace(source=row.source or ESTIMATOR)
        if (row.quantity, row.species) in ruled
        else row
        for row in fit.estimates
    )


def _figures_of_rules(advice: Advice) -> dict[tuple[str, str], float]:
    """Those with no year, by quantity and species. A fit may have its own of the same name."""
    figures = {}
    for species, own in advice.by_species.items():
        if own.natural_mortality is not None:
            figures["natural_mortality", species] = own.natural_mortality
        for quantity, value in _present(own.yardsticks):
            figures[quantity, species] = value
    return figures


def _add_advice(rows: Estimates, advice: Advice, assessment_year: int) -> None:
    for species, own in advice.by_species.items():
        known_years = own.projection.known_years if own.projection else {}
        for year, figures in (*known_years.items(), *own.limits.items()):
            for quantity, value in _present(figures):
                # A series, such as biomass, is the fit's up to its last year, and then the rule's.
                if year > max(rows.series(quantity, species=species), default=0):
                    _add(rows, quantity, value, Subject(species, "", year))
        for year, limits in own.under_tier3.items():
            for quantity, value in _present(limits):
                _add(rows, quantity, value, Subject(species, "", year), source=TIER_3)
        if own.projection:
            _add_projection(rows, own.projection, Subject(species, "", assessment_year))


def _present(figures: object) -> list[tuple[str, Any]]:
    return [(name, value) for name, value in vars(figures).items() if value is not None]


def _add_projection(rows: Estimates, projection: Projection, of: Subject) -> None:
    for quantity, value in _present(projection.reference_points):
        rows.add(quantity, value, species=of.species)
    for catch in projection.assumed_catches:
        if catch.year <= of.year + 1:  # a later one is scenario 2's, and bears on no limit
            rows.add("assumed_catch", catch.amount, year=catch.year)
    for name, scenario in projection.scenarios.items():
        for year, figures in scenario.years.items():
            for quantity, draws in vars(figures).items():
                _add(rows, quantity, draws, Subject("", "", year), scenario=name)
    if projection.f_for_last_ofl is not None:
        rows.add("f_for_ofl", projection.f_for_last_ofl, species=of.species, year=of.year - 1)
    for quantity in ("overfished", "approaching_overfished"):
        if verdict := getattr(projection, quantity):
            rows.add(quantity, verdict.answer, species=of.species, year=of.year)


def _add_region(rows: Estimates, region: Region) -> None:
    for year, ofl in region.combined_ofl.items():
        rows.add("ofl", ofl, scenario="added_region", year=year)
    for year, ofl in region.ofl.items():
        rows.add("added_ofl", ofl, area=region.name, year=year)


def _add(
    rows: Estimates,
    quantity: str,
    value: Uncertain | float,
    of: Subject,
    scenario: str = "",
    source: str = "",
) -> None:
    estimate, se, bounds = value if isinstance(value, Uncertain) else Uncertain(value)
    rows.add(
        quantity, estimate, se, scenario=scenario, source=source, bounds=bounds, **of._asdict()
    )
