"""The two sections by which the archive judges status: last year's fishing, and the biomass."""

from typing import NamedTuple

from assess.harvest.ramp import share_of_full_f
from assess.harvest.tier3.settings import Tier3
from assess.harvest.tiers_1_and_2.settings import MsyRule
from assess.report.elements import Number
from assess.report.printed import as_published
from assess.report.sara.filing import Filing
from assess.report.sara.syntax import NA, Fields
from assess.results.estimates import Estimate
from assess.results.results import Results
from assess.results.traits import Has

TONS = "Metric Tons"
INTERVAL = 95  # percent


class Limit(NamedTuple):
    figure: Number | None
    basis: str


class Fishing(NamedTuple):
    """The estimate and its limit are always in one unit, since the archive divides them."""

    basis: str
    unit: str
    estimate: Number | None
    limit: Limit
    at_msy: Limit


def fishing_fields(filing: Filing) -> Fields:
    year = filing.results.year - 1
    if filing.has_spawners:
        fishing = _by_mortality(filing, year)
    elif filing.tier in (4, 5) and not (filing.is_complex or filing.results.facts["members"][1:]):
        fishing = _by_exploitation(filing, year)
    else:
        fishing = _by_catch(filing, year)
    if year in filing.results.facts.get("part_years", []):
        filing.gaps.append(
            f"BEST_F_ESTIMATE may be too low, because the catch of {year} is not complete."
        )
    return {
        "F_YEAR": year,
        "F_BASIS": fishing.basis,
        "F_UNIT": fishing.unit,
        "BEST_F_ESTIMATE": fishing.estimate,
        "F_LIMIT": fishing.limit.figure,
        "F_LIMIT_BASIS": filing.fixed.f_limit_basis or fishing.limit.basis,
        "F_MSY": fishing.at_msy.figure,
        "F_MSY_BASIS": filing.fixed.f_msy_basis or fishing.at_msy.basis,
    }


def _no_catch(year: int) -> str:
    return f"`catch` has no catch for {year}"


def _no_ofl(year: int) -> str:
    return f"neither `specifications` nor `last_assessment` gives the OFL of {year}"


def _estimate(filing: Filing, quantity: str, year: int, why: str) -> Number | None:
    value = filing.results.estimates.find(quantity, year=year)
    return filing.required("BEST_F_ESTIMATE", quantity, value, why)


def _by_catch(filing: Filing, year: int) -> Fishing:
    catch = _estimate(filing, "catch", year, _no_catch(year))
    ofl = as_published(filing.results, "ofl", year)
    limit = Limit(filing.required("F_LIMIT", "ofl", ofl, _no_ofl(year)), f"OFL of {year}")
    return Fishing("Catch", TONS, catch, limit, Limit(None, NA))


def _by_exploitation(filing: Filing, year: int) -> Fishing:
    find = filing.results.estimates.find
    has_catch = find("catch", year=year) is not None
    why = f"the run has no biomass for {year}" if has_catch else _no_catch(year)
    estimate = _estimate(filing, "exploitation_rate", year, why)
    rate = filing.figure("f_ofl", find("f_ofl", year=filing.results.year + 1))
    bases = ("M", "F = M") if filing.tier == 5 else ("F35% as proxy",) * 2
    limit, at_msy = (Limit(rate, basis) for basis in bases)
    return Fishing("Catch / Biomass", "Exploitation Rate", estimate, limit, at_msy)


def _by_mortality(filing: Filing, year: int) -> Fishing:
    results, at_msy = filing.results, _at_msy(filing)
    estimate = _estimate(filing, "fishing_mortality", year, f"the run has no F for {year}")
    if results.settings.update_of and not _has_stated_rate(filing):
        limit = at_msy
    else:
        has_ofl = as_published(results, "ofl", year) is not None
        why = f"the run cannot project the population in {year}" if has_ofl else _no_ofl(year)
        f = results.estimates.find("f_for_ofl", species=filing.member, year=year)
        basis = f"F that would have caught the OFL of {year}"
        limit = Limit(filing.required("F_LIMIT", "f_for_ofl", f, why), basis)
    return Fishing("F for Fully-Selected Fish", "Fully-selected F", estimate, limit, at_msy)


def _spr_percent(filing: Filing) -> str:
    rule = filing.results.settings.rule_of(filing.member)
    assert isinstance(rule, Tier3)
    return f"{100 * rule.ofl_spr:g}%"


def _has_stated_rate(filing: Filing) -> bool:
    """In Tiers 1 and 2 the author may state F_MSY, which is then an exploitation rate."""
    rule = filing.results.settings.rule_of(filing.member)
    return isinstance(rule, MsyRule) and rule.log_f_msy is not None


def _at_msy(filing: Filing) -> Limit:
    """As it is before the sloping harvest control rule lowers it."""
    value, member = filing.results.estimates.value, filing.member
    if filing.tier == 3:
        f35 = filing.figure("f35", value("f35", species=member))
        return Limit(f35, f"F{_spr_percent(filing)} as proxy")
    if not _has_stated_rate(filing):
        return Limit(filing.figure("f_msy", value("f_msy")), "Direct estimate")
    filing.gaps.append("F_MSY is the exploitation rate of `log_f_msy`, and not a fully selected F.")
    key = {"species": member, "year": filing.results.year + 1}
    share = share_of_full_f(value("spawning_biomass", **key), value("b_msy", species=member))
    rate = value("f_ofl", **key) / share if share else None
    figure = filing.required("F_MSY", "f_ofl", rate, "the harvest rule closes the fishery")
    return Limit(figure, "Direct estimate, as an exploitation rate of the fishable biomass")


def biomass_fields(filing: Filing, evaluations: list[Results]) -> Fields:
    fields: Fields = {
        "B_YEAR": None,
        "B_BASIS": NA,
        "B_UNIT": NA,
        "BEST_B_ESTIMATE": None,
        "LOWER_B_ESTIMATE": None,
        "UPPER_B_ESTIMATE": None,
        "ESTIMATE_METHOD": NA,
        "INTERVAL_SIZE": None,
        "B_MSY": None,
        "B_MSY_BASIS": NA,
    }
    if filing.has_spawners:
        return fields | _spawners(filing, evaluations)
    estimator = filing.results.settings.estimator
    if filing.tier == 6:
        return fields
    is_modeled = estimator is None or estimator.gives & (Has.AGES | Has.PRODUCTION)
    basis = "Total Stock Biomass" if is_modeled else "Survey-Estimated Biomass"
    return fields | _best(filing, "biomass", filing.results.year, basis, TONS)


def _best(filing: Filing, quantity: str, year: int, basis: str, unit: str) -> Fields:
    row = filing.series(quantity).get(year)
    why = f"the run has no estimate of the whole stock in {year}"
    figure = filing.required("BEST_B_ESTIMATE", quantity, row.estimate if row else None, why)
    return {"B_YEAR": year, "B_BASIS": basis, "B_UNIT": unit, "BEST_B_ESTIMATE": figure}


def _spawners(filing: Filing, evaluations: list[Results]) -> Fields:
    results, quantity = filing.results, "spawning_biomass"
    year = filing.last_fitted if results.settings.update_of else results.year
    basis = "Stock Reproductive Output" if filing.eggs else "Mature Female Biomass"
    target = "b35" if filing.tier == 3 else "b_msy"
    fields = _best(filing, quantity, year, basis, filing.eggs or TONS) | {
        "B_MSY": filing.figure(target, results.estimates.value(target, species=filing.member)),
        "B_MSY_BASIS": f"B{_spr_percent(filing)}" if filing.tier == 3 else "Direct estimate",
    }
    # Chains that have not mixed give no posterior.
    intervals: list[tuple[str, Estimate | None]] = [
        ("Credible", each.estimates.get(quantity, year=year))
        for each in evaluations
        if each.kind == "mcmc"
    ]
    for method, row in (*intervals, ("Asymptotic", filing.series(quantity).get(year))):
        if row and row.lower is not None:
            return fields | {
                "LOWER_B_ESTIMATE": filing.figure(quantity, row.lower),
                "UPPER_B_ESTIMATE": filing.figure(quantity, row.upper),
                "ESTIMATE_METHOD": method,
                "INTERVAL_SIZE": INTERVAL,
            }
    filing.gaps.append(
        f"LOWER_B_ESTIMATE and UPPER_B_ESTIMATE are NA, because the run has no interval for {year}."
    )
    return fields
