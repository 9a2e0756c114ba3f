"""The stock as it was understood, in the words that `assess check` ends with."""

from assess.assessment.read import Assessment
from assess.core.errors import listed, year_spans
from assess.core.names import WHOLE
from assess.results.estimates import SPECIFICATIONS
from assess.stock.catch_record import CatchRecord
from assess.stock.catch_table import by_year


def overview_of(assessment: Assessment) -> list[tuple[str, str]]:
    """Pairs of a label and its text."""
    stock, kept, estimator = assessment.stock, assessment.kept, assessment.settings.estimator
    first, second = stock.advice_years
    lines = [*_members(assessment), *_areas(assessment)]
    if stock.roster.groups:
        lines.append(("Only to weight M", listed(stock.roster.groups)))
    lines.append(("Years", f"data up to {stock.year}, and advice for {first} and {second}"))
    if kept:
        lines.append(("Fit", f"that of {kept.fit.year}, from the accepted run in {kept.folder}"))
    elif estimator and estimator.is_given and assessment.model:
        lines.append(("Fit", f"by {estimator.title}, to {assessment.model.fit().year}"))
    for key, survey in stock.surveys.items():
        lines.append((key.replace("_", " ").capitalize(), year_spans(survey["year"], most=40)))
    lines += _catch(stock.catch, stock.year) if stock.catch else [("Catch", "none")]
    if ofl := stock.published.of_stock(SPECIFICATIONS, "ofl"):
        lines.append(("Past OFLs", year_spans(ofl)))
    return lines


def _members(assessment: Assessment) -> list[tuple[str, str]]:
    species_by_rule: dict[str, list[str]] = {}
    for member in assessment.stock.roster.members:
        species_by_rule.setdefault(assessment.rules.of(member).title, []).extend(
            member.parts or [member.species]
        )
    if not species_by_rule:
        return [("Rule", "none, so there will be no advice")]
    return [
        ("Rule", f"{title}, for the whole stock")
        if species == [WHOLE]
        else ("Members", f"{listed(species, len(species))} ({title})")
        for title, species in species_by_rule.items()
    ]


def _areas(assessment: Assessment) -> list[tuple[str, str]]:
    roster = assessment.stock.roster
    areas = []
    pool_of = {stratum: pool for pool, strata in roster.pools.items() for stratum in strata}
    surveyed = [pool_of.get(name, name) for name in roster.surveyed_areas]
    for area in roster.areas or dict.fromkeys(surveyed):
        strata = roster.areas.get(area, [area])
        areas.append(area if strata == [area] else f"{area} ({listed(strata)})")
    lines = [("Areas", listed(areas, most=40) or "one")]
    lines += [
        ("Split", f"{area} ({listed(parts[WHOLE])})") for area, parts in assessment.splits.items()
    ]
    lines += [("Pool", f"{pool} ({listed(strata)})") for pool, strata in roster.pools.items()]
    return lines


def _catch(catch: CatchRecord, assessment_year: int) -> list[tuple[str, str]]:
    years = list(by_year(catch.recorded))
    if not years:
        return [("Catch", f"none up to {assessment_year}")]
    lines = [("Catch", year_spans(years) + (f", as of {catch.as_of}" if catch.as_of else ""))]
    years_by_reason: dict[str, list[int]] = {}
    for year in range(min(years), assessment_year + 1):
        if shortfall := catch.shortfall(year):
            years_by_reason.setdefault(shortfall.reason, []).append(year)
        elif year not in years:
            years_by_reason.setdefault("there is no row", []).append(year)
    for reason, own in years_by_reason.items():
        lines.append(("Incomplete", f"{year_spans(own)}: {reason}"))
    if catch.full_year is not None:
        lines.append(("Full catch", f"{assessment_year} is taken as {catch.full_year:,.6g}"))
    elif catch.as_of is None and assessment_year in years:
        lines.append(
            ("Undated", f"{assessment_year} may be a partial year; if it is, set `catch_as_of`")
        )
    elif not years_by_reason:
        lines.append(("Incomplete", "no year"))
    return lines
