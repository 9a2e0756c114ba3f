"""Whether a stock's run can have a placeholder's value, as judged before any fit."""

from typing import Any

from assess.core.errors import suggest, year_spans
from assess.report.chapter.outlook import AGES, ALASKA, FIT, TIER_3, Outlook
from assess.report.chapter.placeholders import WORDS, look_up, parsed
from assess.results.estimates import LAST_ASSESSMENT, SPECIES_LIMITS, SPECIFICATIONS

_LIMITS = "ofl max_abc abc acl f_ofl max_f_abc f_abc tier subtier sigma depletion"
# By what a stock needs for them, as in `outlook`.
_QUANTITIES = {
    "rule": f"{_LIMITS} natural_mortality area_share overfishing adjusted_biomass",
    "catch": "catch exploitation_rate full_year_catch",
    "estimator": "biomass area_share group_biomass",
    "subareas": "exploitation_rate",
    "added_region": "added_ofl",
    ALASKA: "biomass f35 f40",
    FIT: "nll rmse sdnr aic bic parameter_count observation_count catchability",
    "random_effects": "process_error_sd extra_cv tweedie_power",
    "surplus_production": "smoothed_biomass surplus_production fishing_mortality growth_rate "
    "carrying_capacity f_msy b_msy msy",
    f"{AGES} numbers_at_age": "spawning_biomass recruitment fishing_mortality natural_mortality "
    "recruitment_sigma b100 b0",
    "age_structured": "median_recruitment median_initial_recruitment fitted_catch osa_sdnr "
    "input_sample_size effective_sample_size composition_weight maturity_a50 maturity_intercept "
    "maturity_slope selectivity_a50 selectivity_slope selectivity_descending_a50 "
    "selectivity_descending_slope selectivity_peak_age selectivity_width",
    TIER_3: "spawning_biomass fishable_biomass fishing_mortality catch assumed_catch b0 b_msy b100 "
    "b40 b35 b20 mean_recruitment f_for_ofl overfished approaching_overfished sea_lion_closure",
    "forecast": "spawning_biomass b100",
    "ofl_distribution": "ofl_mean ofl_q25 ofl_q75",
}
_FITTED_HERE = "random_effects age_structured surplus_production survey_average"


def foreseen(outlook: Outlook, placeholder: str) -> str:
    """Raises a ValueError if it cannot. The text stands in for the value."""
    quantity, key, _ = parsed(placeholder, outlook.run.year)
    if key.get("source") in (SPECIFICATIONS, LAST_ASSESSMENT):  # which are known already
        return look_up(outlook.run, placeholder)
    if key.get("source") == SPECIES_LIMITS and outlook.has("species_limits"):
        return "0"
    if quantity in WORDS:
        return "0"
    known = [name for need, own in _QUANTITIES.items() if outlook.has(need) for name in own.split()]
    if quantity not in known:
        raise ValueError(f"this run has no '{quantity}'. {suggest(quantity, [*WORDS, *known])}")
    _check_names(outlook, key)
    if not (key.get("scenario") or key.get("source")):
        _check_year(outlook, quantity, key.get("year"))
    return "0"


def _check_names(outlook: Outlook, key: dict[str, Any]) -> None:
    caught = (row.get("species", "") for row in outlook.run.data.get("catch", []))
    choices = {"species": list(filter(None, dict.fromkeys([*outlook.species, *caught])))}
    if not outlook.has("from_config update_of"):  # which bring areas of their own
        choices["area"] = sorted(filter(None, outlook.names))
    choices["scenario"] = [*"1234567"] if outlook.has(TIER_3) else []
    if outlook.has("added_region"):
        choices["scenario"].append("added_region")
    for kind, names in choices.items():
        if (name := key.get(kind)) and name not in names:
            hint = suggest(name, names) if names else f"Remove `{kind}`."
            raise ValueError(f"this stock has no {kind} '{name}'. {hint}")


def _check_year(outlook: Outlook, quantity: str, year: int | None) -> None:
    run = outlook.run
    first, second = run.advice_years
    if quantity in _LIMITS.split() and year not in run.advice_years:
        raise ValueError(
            f"this run gives it for {first} and {second}. Write year=Y+1 or year=Y+2, or add "
            f"source={SPECIFICATIONS} for a limit that was set."
        )
    if quantity == "catch":
        caught = {row["year"] for row in run.data.get("catch", [])}
        if caught and year not in caught:
            raise ValueError(f"the catch is known for {year_spans(caught)}. Give one as `year`.")
    if year is None:
        return
    if year > second:
        raise ValueError(f"this run ends in {second}, but for the years of a `scenario`.")
    if outlook.has(_FITTED_HERE) and not outlook.has("from_config update_of"):
        years = [row["year"] for rows in run.data.values() for row in rows if row.get("year")]
        start = min(run.estimator.get("start_year") or second, *years)
        if year < start:
            raise ValueError(f"this stock's data start in {start}.")
