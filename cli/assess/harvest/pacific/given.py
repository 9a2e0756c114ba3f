"""Limits whose OFLs are given: by another program's forecast, or carried over."""

import math

from assess.core.errors import year_spans
from assess.core.names import WHOLE
from assess.core.notices import about
from assess.harvest.advice import Limits, MemberAdvice, Uncertain, Yardsticks
from assess.harvest.basis import Basis
from assess.harvest.pacific.buffers import with_abc
from assess.harvest.pacific.settings import CarriedOver, FromForecast
from assess.results.fit import Forecast

ROUNDED_BUFFER = 0.005  # by which a run's catch may differ from the ACL without a warning
ROUNDING = 0.5  # of each area's ABC, if it is a whole number


def from_forecast(rule: FromForecast, basis: Basis) -> MemberAdvice:
    forecast, years = _checked_forecast(basis), basis.stock.advice_years
    # A model whose data end in Y is assessed in Y+1.
    rule = rule.model_copy(update={"assessed_in": rule.assessed_in or basis.fit.year + 1})
    limits = {}
    for year in years:
        own = forecast.years[year]
        assert own.ofl is not None
        given = Limits(
            ofl=Uncertain(own.ofl, own.ofl_se),
            biomass=Uncertain(own.biomass),
            spawning_biomass=own.spawning_biomass,
            depletion=own.spawning_biomass / forecast.virgin,
        )
        limits[year] = with_abc(given, rule, basis, year, rule.natural_mortality)

    acl, assumed = limits[years[0]].acl, forecast.years[years[0]].catch
    if acl is not None and not math.isclose(acl, assumed, rel_tol=ROUNDED_BUFFER):
        found = (
            f"The {years[1]} OFL assumes the {years[0]} catch of the Stock Synthesis forecast, "
            f"{assumed:,.6g}, but the {years[0]} ACL is {acl:,.6g}."
        )
        remedy = "To assume the ACL, change the run's forecast and rerun it."
        basis.stock.warn("forecast-catch", about(years[0]), found, remedy)
    return MemberAdvice(limits, yardsticks=Yardsticks(b100=forecast.unfished))


def _checked_forecast(basis: Basis) -> Forecast:
    forecast, wanted = basis.fit.given.forecast, basis.stock.advice_years
    if forecast is None or basis.species != WHOLE:
        raise basis.error("rule", "`forecast` needs a stock whose method is `stock_synthesis`.")
    if empty := [year for year in wanted if year in forecast.years.keys() - forecast.with_fish]:
        raise basis.error(
            "rule",
            f"the run's forecast has no biomass or no spawning biomass in {year_spans(empty)}, so "
            "its OFLs cannot be used. Correct the forecast, such as its weights at age, and run "
            "Stock Synthesis again.",
        )
    known = [year for year, own in forecast.years.items() if own.ofl]
    if not set(wanted) <= set(known):
        if forecast.why_no_ofl and set(wanted) <= set(forecast.years):
            raise basis.error("rule", f"the run reports no annual OFL. {forecast.why_no_ofl}")
        found = f"OFLs for {year_spans(known)}" if known else "no OFL"
        raise basis.error(
            "rule",
            f"advice is for {year_spans(wanted)}, but the run's forecast has {found}. Correct "
            "`assessment_year`, or run Stock Synthesis with a forecast through those years.",
        )
    return forecast


def carried_over(rule: CarriedOver, basis: Basis) -> MemberAdvice:
    limits, shares = {}, {}
    for year in basis.stock.advice_years:
        by_area = {area: basis.in_year(each, year) for area, each in rule.area_abc.items()}
        ofl, abc = basis.in_year(rule.ofl, year), _abc(rule, list(by_area.values()), basis, year)
        if abc is not None and abc > ofl:
            key = "area_abc" if rule.abc is None else "abc"
            raise basis.error(key, f"{abc:,g} is above the OFL of {year}. Lower it.")
        given = Limits(ofl=Uncertain(ofl), max_abc=None if abc is None else Uncertain(abc))
        limits[year] = with_abc(given, rule, basis, year, rule.natural_mortality)
        if total := sum(by_area.values()):
            shares[year] = {area: part / total for area, part in by_area.items()}
    return MemberAdvice(limits, area_shares=shares)


def _abc(rule: CarriedOver, parts: list[float], basis: Basis, year: int) -> float | None:
    if rule.abc is None:
        return sum(parts) if parts else None
    abc = basis.in_year(rule.abc, year)
    slack = sum(ROUNDING if part.is_integer() else 0.005 * part for part in parts)
    if parts and abs(sum(parts) - abc) > min(slack, 0.1 * abc):
        problem = (
            f"these sum to {sum(parts):,g}, but the ABC of {year} is {abc:,g}. Correct `area_abc` "
            "or `abc`."
        )
        raise basis.error("area_abc", problem)
    return abc
