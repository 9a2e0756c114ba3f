"""Whole tables that are on the wrong scale, as when one is in kilograms and does not say so."""

from statistics import median

from assess.core.arrays import quantiles
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.core.notices import About, Notice
from assess.inputs.table import InputTable
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS
from assess.stock.intake import Intake
from assess.stock.published import Published

# Of catch over biomass. A survey can miss most of a stock, so a ratio above 1 can be right.
MOST_CATCH, LEAST_CATCH = 3.0, 5e-4
MOST_REMOVALS = 10.0  # times the catch
MOST_LIMIT = 10.0  # times the biomass
PERCENT_CATCHABILITY = 5.0  # a larger one may be a percent
FAR = 200.0  # times a limit's catch, or a part in so many


@frozen
class Level:
    """About how much a table says that there is."""

    typical: float
    largest: float
    subject: About
    is_confirmed: bool  # by `units` in the config
    catchability: float = 1.0  # that a survey's values were divided by


def survey_level(survey: InputTable, catchability: float) -> Level:
    """Strata may be surveyed in different years, so each gives its own median."""
    series = [rows["value"] for rows in survey.groups("species", "stratum").values()]
    typical = sum(float(median(values[values > 0])) for values in series if values.any())
    largest = sum(float(values.max()) for values in series)
    is_confirmed = survey.source.units is not None
    typical, largest = typical / catchability, largest / catchability
    return Level(typical, largest, survey.about(), is_confirmed, catchability)


def given_level(biomass: list[float], source: str) -> Level:
    """Of a population that is given, or a fit that is kept."""
    subject = About(source, source, source)
    return Level(median(biomass), max(biomass), subject, is_confirmed=False)


def catch_level(catch: InputTable) -> Level | None:
    """Typical is the upper quartile, since many fisheries begin with years of almost nothing."""
    amounts = [amount for amount in catch.sums_by_year("catch").values() if amount]
    if not amounts:
        return None
    is_confirmed = catch.source.units is not None
    return Level(float(quantiles(amounts, 0.75)[0]), max(amounts), catch.about(), is_confirmed)


def _fix(unit: str) -> str:
    return f"State each table's unit in the config, as in {{file: ..., units: {unit}}}."


def check_catch(catch: Level, biomass: Level, is_fitted: bool, intake: Intake) -> None:
    """A model that `is_fitted` to the catch takes its scale from it, so more is refused."""
    if biomass.is_confirmed and catch.is_confirmed:
        return
    ratio = catch.typical / biomass.typical
    found = (
        f"the catch is typically {ratio:,.3g} times the biomass of {biomass.subject.title}, so "
        "the units of one table look off by a factor of a thousand."
    )
    remedy = f"Compare it with {biomass.subject.place}. {_fix('kg')}"
    if biomass.catchability > PERCENT_CATCHABILITY and ratio > 1:
        q = biomass.catchability
        remedy = f"If its catchability of {q:g} is a percent, write {q / 100:g}. {remedy}"
    notice = Notice("catch-scale", catch.subject.narrowed(biomass.subject.name), found, remedy)
    is_impossible = ratio > MOST_CATCH or (is_fitted and ratio < LEAST_CATCH)
    if is_impossible and not (biomass.is_confirmed or catch.is_confirmed):
        raise InputError(str(notice))
    if ratio > 1 or ratio < LEAST_CATCH:
        intake.reader.add(notice)


def check_removals(removals: Level, catch: Level | None, biomass: list[Level]) -> None:
    """Surveys and sport take less than the fishery does, and far less than the stock."""
    bounds = [(f"a biomass of {each.typical:,.6g}", each.typical / 4) for each in biomass]
    if catch:
        bounds.append((f"a catch of {catch.typical:,.6g}", MOST_REMOVALS * catch.typical))
    for against, most in bounds:
        if removals.typical > most and not removals.is_confirmed:
            raise InputError(
                f"{removals.subject.place}: these removals are typically {removals.typical:,.6g} "
                f"a year, against {against}. The usual export is in kilograms and does not say "
                f"so. {_fix('kg')}"
            )


def check_limits(
    published: Published, catch: Level | None, biomass: list[Level], intake: Intake
) -> None:
    """A published OFL must lie between a small part of the catch and a few times the biomass."""
    for source in (SPECIFICATIONS, LAST_ASSESSMENT):
        limits = published.of_stock(source, "abc") | published.of_stock(source, "ofl")
        if not any(limits.values()) or published.tables[source].source.units:
            continue
        file, largest = published.tables[source].file, max(limits, key=limits.__getitem__)
        least = min((year for year in limits if limits[year]), key=limits.__getitem__)
        most_biomass = max((each.largest for each in biomass), default=None)
        if most_biomass and limits[largest] > MOST_LIMIT * most_biomass:
            raise InputError(
                f"{file}: the limit of {largest}, {limits[largest]:,.10g}, is far above the "
                f"biomass, which is at most {most_biomass:,.6g}. {_fix('kg')}"
            )
        if catch and limits[least] < catch.typical / FAR:
            raise InputError(
                f"{file}: the limit of {least}, {limits[least]:,.10g}, is a tiny fraction of the "
                f"catch, which is typically {catch.typical:,.6g}. {_fix('kt')}"
            )
        if catch and limits[largest] > FAR * catch.largest:
            limit = f"{limits[largest]:,.10g}"
            found = f"the limit of {largest}, {limit}, is over {FAR:g} times any catch."
            subject = published.tables[source].about(largest)
            intake.reader.warn("limit-scale", subject, found, _fix("kg"))
