"""Each quantity that a run reports, declared once."""

import re
from typing import Literal, NamedTuple

from assess.core.words import uncapitalized
from assess.results.traits import Has

# `spawners` are a weight, unless the fit counts them in eggs. A `rate` is any plain number.
Kind = Literal["weight", "spawners", "fish", "rate", "percent", "status", "statistic", "count"]
TIME_SERIES = ("biomass", "spawning_biomass", "recruitment", "fishing_mortality")
SERIES = TIME_SERIES[:3]  # those that are set beside earlier assessments'
MSY_RATE = "msy_exploitation_rate"
USUAL_RHO = (-0.15, 0.2)  # the range of Mohn's rho for a long-lived stock, as a rule of thumb
_NO_ROW = Has(0)  # of what only a published table, or a parameter's name, holds


class Quantity(NamedTuple):
    name: str  # in estimates.csv
    label: str  # with subscripts as in B_{40%}
    needs: Has  # for a run to give it
    kind: Kind = "rate"
    sums: bool = False  # whether a stock's is the sum of its members', or of its areas'
    in_sentence: str = ""  # where the label will not do

    @property
    def is_weight(self) -> bool:
        return self.kind in ("weight", "spawners")

    @property
    def words(self) -> str:
        """As it stands in a sentence of plain text."""
        return self.in_sentence or uncapitalized(self.label).replace("_{", " ").replace("}", "")


_DECLARED = (
    Quantity(
        "natural_mortality",
        "M (natural mortality rate)",
        Has.RULE | Has.AGES,
        in_sentence="natural mortality",
    ),
    Quantity("biomass", "Biomass", Has.ESTIMATOR | Has.TIERS, "weight", sums=True),
    Quantity("adjusted_biomass", "Biomass over catchability", Has.RULE, "weight"),
    Quantity("group_biomass", "Biomass of the group", Has.ESTIMATOR, "weight"),
    Quantity("smoothed_biomass", "Smoothed biomass", Has.PRODUCTION, "weight"),
    Quantity("fishable_biomass", "Fishable biomass, geometric mean", Has.PROJECTION, "weight"),
    Quantity(
        "spawning_biomass",
        "Female spawning biomass",
        Has.AGES | Has.PROJECTION | Has.FORECAST,
        "spawners",
        sums=True,
    ),
    Quantity("depletion", "Depletion", Has.RULE | Has.GIVEN_FIT, "percent"),
    Quantity("spr", "Spawning potential ratio", Has.GIVEN_FIT, "percent"),
    Quantity("recruitment", "Recruitment", Has.AGES, "fish"),
    Quantity("fishing_mortality", "Fishing mortality", Has.PRODUCTION | Has.AGES | Has.PROJECTION),
    Quantity("exploitation_rate", "Exploitation rate", Has.CATCH | Has.SUBAREAS),
    Quantity("full_year_catch", "Full-year catch", Has.CATCH, "weight"),
    Quantity("b0", "B_{0}", Has.AGES | Has.PROJECTION, "spawners"),
    Quantity("b100", "B_{100%}", Has.AGES | Has.PROJECTION | Has.FORECAST, "spawners"),
    Quantity("b40", "B_{40%}", Has.PROJECTION, "spawners"),
    Quantity("b35", "B_{35%}", Has.PROJECTION, "spawners"),
    Quantity("b20", "B_{20%}", Has.PROJECTION, "spawners"),
    Quantity("f40", "F_{40%}", Has.TIERS),
    Quantity("f35", "F_{35%}", Has.TIERS),
    Quantity("f_ofl", "F_{OFL}", Has.RULE),
    Quantity("max_f_abc", "maxF_{ABC}", Has.RULE),
    Quantity("f_abc", "F_{ABC}", Has.RULE),
    Quantity("ofl", "OFL", Has.RULE, "weight", sums=True),
    Quantity("ofl_mean", "Mean OFL", Has.OFL_DISTRIBUTION, "weight"),
    Quantity("ofl_q25", "OFL, 25th percentile", Has.OFL_DISTRIBUTION, "weight"),
    Quantity("ofl_q75", "OFL, 75th percentile", Has.OFL_DISTRIBUTION, "weight"),
    Quantity("added_ofl", "OFL of the added region", Has.ADDED_REGION, "weight"),
    Quantity("max_abc", "maxABC", Has.RULE, "weight", sums=True),
    Quantity("abc", "ABC", Has.RULE, "weight", sums=True),
    Quantity("acl", "ACL", Has.RULE, "weight", sums=True),
    Quantity("tac", "TAC", _NO_ROW, "weight", sums=True),
    Quantity("catch", "Catch", Has.CATCH | Has.PROJECTION, "weight", sums=True),
    Quantity("area_share", "Share", Has.RULE | Has.ESTIMATOR, "percent"),
    Quantity("overfishing", "Overfishing", Has.RULE, "status"),
    Quantity("overfished", "Overfished", Has.PROJECTION, "status"),
    Quantity("approaching_overfished", "Approaching overfished", Has.PROJECTION, "status"),
    Quantity("process_error_sd", "Process error SD", Has.RANDOM_WALK),
    Quantity("catchability", "Catchability", Has.LIKELIHOOD),
    Quantity("extra_cv", "Extra CV", Has.RANDOM_WALK),
    Quantity("tweedie_power", "Tweedie power", Has.RANDOM_WALK),
    Quantity("growth_rate", "Growth rate a", Has.PRODUCTION),
    Quantity("initial_biomass", "Biomass in the first year", _NO_ROW),
    Quantity("carrying_capacity", "Carrying capacity k", Has.PRODUCTION, "weight"),
    Quantity("f_msy", "F_{MSY}", Has.PRODUCTION | Has.AGES),
    Quantity("b_msy", "B_{MSY}", Has.PRODUCTION | Has.PROJECTION | Has.AGES, "spawners"),
    Quantity("msy", "MSY", Has.PRODUCTION | Has.AGES, "weight"),
    Quantity(MSY_RATE, "Exploitation rate at MSY", Has.FITTED_AGES),
    Quantity("steepness", "Steepness", Has.FITTED_AGES),
    Quantity("unfished_recruitment", "Unfished recruitment", Has.FITTED_AGES, "fish"),
    Quantity("natural_mortality_multiplier", "Multiplier of natural mortality", Has.FITTED_AGES),
    Quantity("base_natural_mortality", "Natural mortality before it varies", Has.FITTED_AGES),
    Quantity("base_catchability", "Catchability before it varies", Has.FITTED_AGES),
    Quantity("catchability_effect", "Effect on log catchability", Has.FITTED_AGES),
    Quantity("catchability_prior_sd", "SD of the prior on mean log catchability", Has.FITTED_AGES),
    Quantity("selectivity_male_multiplier", "Multiplier of males' selectivity", Has.FITTED_AGES),
    Quantity("surplus_production", "Surplus production", Has.PRODUCTION, "weight"),
    Quantity("mean_recruitment", "Mean recruitment", Has.PROJECTION, "fish"),
    Quantity("median_recruitment", "Median recruitment", Has.FITTED_AGES, "fish"),
    Quantity(
        "median_initial_recruitment",
        "Median recruitment before the first year",
        Has.FITTED_AGES,
        "fish",
    ),
    Quantity("initial_recruitment", "Recruitment before the first year", _NO_ROW),
    Quantity(
        "initial_fishing_mortality", "Fishing mortality before the first year", Has.FITTED_AGES
    ),
    Quantity("recruitment_sigma", "SD of log recruitment", Has.AGES),
    Quantity(
        "recruitment_correlation", "Correlation of recruitment between years", Has.FITTED_AGES
    ),
    Quantity("initial_numbers", "Numbers in the first year", _NO_ROW),
    Quantity("initial_ages_sigma", "SD of the first year's age classes", Has.FITTED_AGES),
    Quantity("initial_ages_correlation", "Correlation of the first year's ages", Has.FITTED_AGES),
    Quantity("numbers_sigma", "SD of process error in numbers", Has.FITTED_AGES),
    Quantity(
        "numbers_year_correlation", "Correlation of process error between years", Has.FITTED_AGES
    ),
    Quantity(
        "numbers_age_correlation", "Correlation of process error between ages", Has.FITTED_AGES
    ),
    Quantity("recent_process_error", "Recent mean of process error", Has.FITTED_AGES),
    Quantity("median_fishing_mortality", "Median fishing mortality", Has.FITTED_AGES),
    Quantity("fishing_mortality_sigma", "SD of log fishing mortality", Has.FITTED_AGES),
    Quantity("fishing_mortality_correlation", "Correlation of F between years", Has.FITTED_AGES),
    Quantity("selectivity_sigma", "SD of the changes in selectivity", Has.FITTED_AGES),
    Quantity(
        "selectivity_year_correlation", "Correlation of selectivity between years", Has.FITTED_AGES
    ),
    Quantity(
        "selectivity_parameter_correlation",
        "Correlation of selectivity's parameters",
        Has.FITTED_AGES,
    ),
    Quantity("assumed_catch", "Assumed catch", Has.PROJECTION, "weight"),
    Quantity("selectivity_a50", "Age at 50% selection", Has.FITTED_AGES),
    Quantity("selectivity_slope", "Slope of selectivity", Has.FITTED_AGES),
    Quantity(
        "selectivity_descending_a50", "Age at which selectivity has fallen to 50%", Has.FITTED_AGES
    ),
    Quantity("selectivity_descending_slope", "Falling slope of selectivity", Has.FITTED_AGES),
    Quantity("selectivity_peak_age", "Age of peak selectivity", Has.FITTED_AGES),
    Quantity("selectivity_width", "Width of selectivity", Has.FITTED_AGES),
    Quantity("selectivity_exponent", "Exponent of selectivity", Has.FITTED_AGES),
    Quantity("selectivity_coefficient", "Selectivity at age", _NO_ROW),
    Quantity("selectivity_node", "Node of selectivity", _NO_ROW),
    Quantity("maturity_a50", "Age at 50% maturity", Has.FITTED_AGES),
    Quantity("maturity_intercept", "Intercept of maturity", Has.FITTED_AGES),
    Quantity("maturity_slope", "Slope of maturity", Has.FITTED_AGES),
    Quantity("nll", "Negative log-likelihood", Has.LIKELIHOOD, "statistic"),
    Quantity("aic", "AIC", Has.LIKELIHOOD, "statistic"),
    Quantity("bic", "BIC", Has.LIKELIHOOD, "statistic"),
    Quantity("parameter_count", "Parameters", Has.LIKELIHOOD, "count"),
    Quantity("observation_count", "Data points", Has.LIKELIHOOD, "count"),
    Quantity("tier", "Tier", Has.RULE, "count"),
    Quantity("subtier", "Subtier", Has.RULE, "count"),
    Quantity("sigma", "Sigma", Has.RULE),
    Quantity("fitted_catch", "Fitted catch", Has.FITTED_AGES, "weight"),
    Quantity("f_for_ofl", "F that would have caught the OFL", Has.PROJECTION),
    Quantity("sea_lion_closure", "Sea lion closure", Has.PROJECTION),
    Quantity("rmse", "RMSE", Has.LIKELIHOOD),
    Quantity("sdnr", "SDNR", Has.LIKELIHOOD),
    Quantity("osa_sdnr", "OSA SDNR", Has.AGES),
    Quantity("input_sample_size", "Input sample size", Has.AGES),
    Quantity("effective_sample_size", "Effective sample size", Has.AGES),
    Quantity("composition_weight", "Composition weight", Has.FITTED_AGES),
    Quantity("composition_theta", "Dirichlet-multinomial θ", Has.FITTED_AGES, in_sentence="θ"),
    Quantity("composition_sigma", "Logistic-normal τ", Has.FITTED_AGES, in_sentence="τ"),
)
QUANTITIES = {each.name: each for each in _DECLARED}


def quantity_of(name: str) -> Quantity:
    """One that is not declared is a plain number, labeled by its name."""
    if name in QUANTITIES:
        return QUANTITIES[name]
    label = name.replace("_", " ").capitalize()
    if spread := re.fullmatch(r"(.+)_(deviation|walk)_(sigma|correlation)", name):
        what = "SD" if spread[3] == "sigma" else "Correlation"
        moves = "steps" if spread[2] == "walk" else "deviations"
        label = f"{what} of the {moves} in {quantity_of(spread[1]).words}"
    return Quantity(name, label, _NO_ROW)
