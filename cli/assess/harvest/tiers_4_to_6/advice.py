"""The limits of Tiers 4, 5 and 6.

Tier 4   F_OFL = F35%                                   F_ABC ≤ F40%
Tier 5   F_OFL = M                                      F_ABC ≤ 0.75 M
Tier 6   OFL = a statistic of the catch of set years    ABC ≤ 0.75 OFL
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, geometric_mean

import numpy as np

from assess.core.errors import InputError, year_spans
from assess.core.names import NOT_GIVEN, WHOLE, described
from assess.core.rounding import round_half_up
from assess.harvest.advice import Limits, MemberAdvice, Uncertain
from assess.harvest.authors_abc import authors_abc
from assess.harvest.basis import Basis
from assess.harvest.tiers_4_to_6.settings import ABC_SHARE, Tier4, Tier5, Tier6, WeightedMortality
from assess.inputs.table import InputTable
from assess.results.fit import GROUP_BIOMASS
from assess.stock.catch_table import by_year


def tier4(rule: Tier4, basis: Basis) -> MemberAdvice:
    f35, f40 = basis.setting(rule.f35, "f35"), basis.setting(rule.f40, "f40")
    if f40 > f35:
        raise basis.error("f40", f"{f40:g} is above f35, {f35:g}. Are they swapped?")
    advice = _by_rates(rule, basis, tier=4, f_ofl=f35, max_f_abc=f40)
    mortality = basis.setting(rule.natural_mortality, "natural_mortality")
    return replace(advice, natural_mortality=mortality)


def tier5(rule: Tier5, basis: Basis) -> MemberAdvice:
    if rule.weighted_mortality:
        mortality = _weighted_mortality(rule.weighted_mortality, basis)
    else:
        assert rule.natural_mortality is not None
        mortality = basis.setting(rule.natural_mortality, "natural_mortality")
    advice = _by_rates(rule, basis, tier=5, f_ofl=mortality, max_f_abc=ABC_SHARE * mortality)
    return replace(advice, natural_mortality=mortality)


def _weighted_mortality(settings: WeightedMortality, basis: Basis) -> float:
    """M = Σ M_g B_g / Σ B_g, with each group's biomass in the fit's last year."""
    weights = {}
    for group in settings.groups:
        biomass = basis.fit.estimates.find(GROUP_BIOMASS, species=group, year=basis.fit.year)
        if biomass is None:
            raise basis.error("weighted_mortality.groups", f"the fit has no biomass for '{group}'.")
        weights[group] = biomass
    mean = fmean(settings.groups.values(), weights.values())
    if settings.decimals is None:
        return mean
    if round_half_up(mean, settings.decimals) == 0:
        raise basis.error("weighted_mortality.decimals", f"{mean:.3g} would round to 0. Raise it.")
    return round_half_up(mean, settings.decimals)


def _by_rates(
    rule: Tier4 | Tier5, basis: Basis, tier: int, f_ofl: float, max_f_abc: float
) -> MemberAdvice:
    """Each limit is its rate times the biomass."""
    limits, catchability = {}, basis.catchability(rule)
    for year in basis.stock.advice_years:
        surveyed = basis.biomass(year)
        biomass = surveyed.times(1 / catchability) if catchability else surveyed
        maximum = biomass.times(max_f_abc)
        abc = authors_abc(rule.recommended_abc, basis, year, maximum.estimate)
        share_of_maximum = abc / maximum.estimate if maximum.estimate else 1.0
        limits[year] = Limits(
            tier=tier,
            biomass=surveyed,
            adjusted_biomass=biomass if catchability else None,
            f_ofl=f_ofl,
            ofl=biomass.times(f_ofl),
            max_f_abc=max_f_abc,
            max_abc=maximum,
            f_abc=max_f_abc * share_of_maximum,
            abc=abc,
        )
    return MemberAdvice(limits, survey_catchability=catchability)


def tier6(rule: Tier6, basis: Basis) -> MemberAdvice:
    table, years = _table_and_years(rule, basis)
    own = _rows_of_member(table, basis)
    _check_years(own, table, years, rule, basis)
    is_by_area = rule.by == "species_and_area"
    cells = _by_area(own, years, basis) if is_by_area else {WHOLE: own}
    ofl_by_area = {area: _statistic(rows, years, rule, basis) for area, rows in cells.items()}
    ofl = sum(ofl_by_area.values())
    maximum = ABC_SHARE * ofl
    limits = {
        year: Limits(
            tier=6,
            ofl=Uncertain(ofl),
            max_abc=Uncertain(maximum),
            abc=authors_abc(rule.recommended_abc, basis, year, maximum),
        )
        for year in basis.stock.advice_years
    }
    if not is_by_area:
        return MemberAdvice(limits)
    shares = {
        area: part / ofl if ofl else 1 / len(ofl_by_area) for area, part in ofl_by_area.items()
    }
    return MemberAdvice(limits, area_shares=dict.fromkeys(limits, shares))


def _statistic(rows: InputTable, years: Sequence[int], rule: Tier6, basis: Basis) -> float:
    amounts = by_year(rows)
    catches = [amounts.get(year, 0.0) for year in years]
    statistic = basis.setting(rule.statistic, "statistic")
    if statistic == "mean":
        return fmean(catches)
    if statistic == "maximum":
        return max(catches)
    if zeros := [year for year in years if not amounts.get(year)]:
        problem = (
            f"{described(basis.species)} has a zero in {year_spans(zeros)}, so there is no "
            "geometric mean."
        )
        raise basis.error("statistic", f"{problem} Use `mean`, or other `years`.")
    return geometric_mean(catches)


def _table_and_years(rule: Tier6, basis: Basis) -> tuple[InputTable, list[int]]:
    stock, (first, last) = basis.stock, basis.setting(rule.years, "years")
    if last > stock.year:
        raise basis.error("years", f"{last} is after the assessment year. Lower it.")
    years = list(range(first, last + 1))
    if rule.series is None:
        stock.warn_of_part_years(years, "Tier 6")
        return stock.require_catch("Tier 6").modelled, years
    series = stock.series[basis.member.key]
    known = by_year(_rows_of_member(series, basis))
    if not known.keys() & set(years):
        raise basis.error(
            "years", f"{series.file} has none of these years for {described(basis.species)}."
        )
    if lacking := [year for year in years if year not in known]:
        stock.reader.note(
            f"{series.file}: there are no rows for {year_spans(lacking)}, so Tier 6 uses the other "
            "years."
        )
    return series, [year for year in years if year in known]


def _rows_of_member(table: InputTable, basis: Basis) -> InputTable:
    member, stock = basis.member, basis.stock
    if member.key in stock.series:
        is_all_its_own = "species" not in table
    else:
        is_all_its_own = stock.in_catch(member.species) == WHOLE
    if member.species == WHOLE or (is_all_its_own and not member.parts):
        return table
    return table.where(np.isin(table.text("species"), member.parts or [member.species]))


def _check_years(
    own: InputTable, table: InputTable, years: list[int], rule: Tier6, basis: Basis
) -> None:
    """A year with no row may be one of no catch, or of no record."""
    known, of_others = by_year(own), by_year(table).keys() - set(own["year"].tolist())
    missing = [year for year in years if year not in known]
    may_be_zero = len(own) > 0 and of_others.issuperset(missing)
    if not missing or (may_be_zero and rule.missing_as_zero):
        return
    what = "catch" if basis.species == WHOLE else f"catch of {basis.species}"
    fix = ", or give the rule `missing_as_zero: true`" if may_be_zero else ""
    raise InputError(
        f"{table.file}: there is no {what} for {year_spans(missing)}, which Tier 6 needs. Add "
        f"those rows, with 0 for no catch{fix}."
    )


def _by_area(own: InputTable, years: list[int], basis: Basis) -> dict[str, InputTable]:
    """The rows of each of the stock's areas. A year in which an area has none had no catch."""
    if "area" not in own:
        raise basis.error("by", f"{own.file} has no area column. Add one, or use `by: species`.")
    own = own.where(np.isin(own["year"], years))
    own.refuse((own["area"] == NOT_GIVEN) & (own["catch"] > 0), "Tier 6 needs this catch's area.")
    own = own.where(own["area"] != NOT_GIVEN)
    roster = basis.stock.roster
    areas = np.array([roster.area_of(name) or name for name in own["area"]], dtype=object)
    return {area: rows for (area,), rows in own.with_columns(area=areas).groups("area").items()}
