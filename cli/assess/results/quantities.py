"""Each quantity that a run reports, declared once."""

from typing import Literal, NamedTuple

from assess.core.words import uncapitalized

# `spawners` are a weight, unless the fit counts them in eggs. A `rate` is any plain number.
Kind = Literal["weight", "spawners", "fish", "rate", "percent", "status", "statistic", "count"]
TIME_SERIES = ("biomass", "spawning_biomass", "recruitment", "fishing_mortality")
SERIES = TIME_SERIES[:3]  # those that are set beside earlier assessments'


class Quantity(NamedTuple):
    name: str  # in estimates.csv
    label: str  # with subscripts as in B_{40%}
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
    Quantity("natural_mortality", "M (natural mortality rate)", in_sentence="natural mortality"),
    Quantity("biomass", "Biomass", "weight", sums=True),
    Quantity("adjusted_biomass", "Biomass over catchability", "weight"),
    Quantity("group_biomass", "Biomass of the group", "weight"),
    Quantity("smoothed_biomass", "Smoothed biomass", "weight"),
    Quantity("fishable_biomass", "Fishable biomass, geometric mean", "weight"),
    Quantity("spawning_biomass", "Female spawning biomass", "spawners", sums=True),
    Quantity("depletion", "Depletion", "percent"),
    Quantity("recruitment", "Recruitment", "fish"),
    Quantity("fishing_mortality", "Fishing mortality"),
    Quantity("exploitation_rate", "Exploitation rate"),
    Quantity("full_year_catch", "Full-year catch", "weight"),
    Quantity("b0", "B_{0}", "spawners"),
    Quantity("b100", "B_{100%}", "spawners"),
    Quantity("b40", "B_{40%}", "spawners"),
    Quantity("b35", "B_{35%}", "spawners"),
    Quantity("b20", "B_{20%}", "spawners"),
    Quantity("f40", "F_{40%}"),
    Quantity("f35", "F_{35%}"),
    Quantity("f_ofl", "F_{OFL}"),
    Quantity("max_f_abc", "maxF_{ABC}"),
    Quantity("f_abc", "F_{ABC}"),
    Quantity("ofl", "OFL", "weight", sums=True),
    Quantity("ofl_mean", "Mean OFL", "weight"),
    Quantity("ofl_q25", "OFL, 25th percentile", "weight"),
    Quantity("ofl_q75", "OFL, 75th percentile", "weight"),
    Quantity("added_ofl", "OFL of the added region", "weight"),
    Quantity("max_abc", "maxABC", "weight", sums=True),
    Quantity("abc", "ABC", "weight", sums=True),
    Quantity("acl", "ACL", "weight", sums=True),
    Quantity("tac", "TAC", "weight", sums=True),
    Quantity("catch", "Catch", "weight", sums=True),
    Quantity("area_share", "Share", "percent"),
    Quantity("overfishing", "Overfishing", "status"),
    Quantity("overfished", "Overfished", "status"),
    Quantity("approaching_overfished", "Approaching overfished", "status"),
    Quantity("process_error_sd", "Process error SD"),
    Quantity("catchability", "Catchability"),
    Quantity("extra_cv", "Extra CV"),
    Quantity("tweedie_power", "Tweedie power"),
    Quantity("growth_rate", "Growth rate a"),
    Quantity("initial_biomass", "Biomass in the first year"),
    Quantity("carrying_capacity", "Carrying capacity k", "weight"),
    Quantity("f_msy", "F_{MSY}"),
    Quantity("b_msy", "B_{MSY}", "spawners"),
    Quantity("msy", "MSY", "weight"),
    Quantity("surplus_production", "Surplus production", "weight"),
    Quantity("mean_recruitment", "Mean recruitment", "fish"),
    Quantity("median_recruitment", "Median recruitment", "fish"),
    Quantity("median_initial_recruitment", "Median recruitment before the first year", "fish"),
    Quantity("initial_recruitment", "Recruitment before the first year"),
    Quantity("recruitment_sigma", "SD of log recruitment"),
    Quantity("assumed_catch", "Assumed catch", "weight"),
    Quantity("selectivity_a50", "Age at 50% selection"),
    Quantity("selectivity_slope", "Slope of selectivity"),
    Quantity("selectivity_descending_a50", "Age at which selectivity has fallen to 50%"),
    Quantity("selectivity_descending_slope", "Falling slope of selectivity"),
    Quantity("selectivity_peak_age", "Age of peak selectivity"),
    Quantity("selectivity_width", "Width of selectivity"),
    Quantity("selectivity_node", "Node of selectivity"),
    Quantity("maturity_a50", "Age at 50% maturity"),
    Quantity("maturity_intercept", "Intercept of maturity"),
    Quantity("maturity_slope", "Slope of maturity"),
    Quantity("nll", "Negative log-likelihood", "statistic"),
    Quantity("aic", "AIC", "statistic"),
    Quantity("bic", "BIC", "statistic"),
    Quantity("parameter_count", "Parameters", "count"),
    Quantity("observation_count", "Data points", "count"),
)
QUANTITIES = {each.name: each for each in _DECLARED}


def quantity_of(name: str) -> Quantity:
    """One that is not declared is a plain number, labeled by its name."""
    return QUANTITIES.get(name) or Quantity(name, name.replace("_", " ").capitalize())
