"""The flatfish program's control file, which has 55 fields."""

from assess.core import limits
from assess.core.errors import InputError
from assess.core.frozen import frozen
from assess.importers.fields import Fields

END = "123456"
FIELDS = 55


@frozen
class Control:
    fishable_from_age: int
    has_male_selectivity: bool
    estimates_constant_q: bool
    log_q: float  # where it starts, or is fixed
    estimates_q_intercept: bool
    has_covariates: bool
    estimates_female_m: bool
    estimates_male_m: bool
    a50_sd: float
    slope_sd: float
    q_prior: tuple[float, float]  # its median and log-scale SD
    m_prior: tuple[float, float]
    sigma_about_curve: float
    constant_from_age: int
    recruitment_weight: float
    survey_weight: float
    catch_weight: float
    has_male_multiplier: bool
    fishery_ages_weight: float
    survey_ages_weight: float
    curve_years: tuple[int, int]
    weight_years: int  # the rows of a table in the data file that has no effect
    peel: int


def read_control(fields: Fields) -> Control:
    fields.refuse_damaged_numbers(END)
    words = fields.ahead()
    if words[FIELDS - 1 : FIELDS] != [END]:
        found = (
            f"it has {words.index(END) + 1}"
            if END in words
            else f"this has {len(words)} and no {END}"
        )
        raise InputError(
            f"{fields.shown}: a control file has {FIELDS} fields, of which the last is {END}, but "
            f"{found}. The program's older control files are not supported."
        )

    def require(name: str, estimated: bool) -> None:
        if fields.is_estimated(name) != estimated:
            found, wanted = ("fixing", "estimate") if estimated else ("estimating", "fix")
            fields.refuse(f"phase of {name}", f"{found} this", f"models that {wanted} it")

    def positive(name: str) -> float:
        return fields.number(name, 1e-9)

    fields.only("growth option", 1, "which uses the weights-at-age in the data file")
    fishable_from_age = fields.integer("youngest age of fishable biomass", 1, limits.AGES)
    require("growth increments", False)
    for name in ("first-year ages", "mean recruitment", "recruitment deviations", "mean F"):
        require(name, True)
    require("F40", False)
    for name in ("F deviations", "projections", "selectivity", "selectivity deviations"):
        require(name, True)
    has_male_selectivity = fields.is_estimated("male selectivity")
    estimates_constant_q = fields.is_estimated("constant q")
    log_q = fields.number("starting ln q", -20, 20)
    estimates_q_intercept = fields.is_estimated("q's intercept")
    fields.skip("starting effect of the covariates", 1)
    has_covariates = fields.is_estimated("q's covariates")
    estimates_female_m, estimates_male_m = (
        fields.is_estimated("female M"),
        fields.is_estimated("male M"),
    )
    require("the stock-recruit curve", True)
    fields.skip("phase of the environmental covariate", 1)
    require("sigma R", False)
    require("future weights", False)
    fields.skip("SD of future selectivity", 1)
    a50_sd, slope_sd = positive("SD of a50's deviations"), positive("SD of the slope's deviations")
    q_prior = positive("center of q's prior"), positive("SD of q's prior")
    m_prior = positive("center of M's prior"), positive("SD of M's prior")
    sigma_about_curve = positive("sigma R")
    fields.skip("SD of sigma R", 1)
    constant_from_age = fields.integer("age from which selectivity is constant", 3, limits.AGES)
    weights = [positive(f"weight of {name}") for name in ("recruitment", "the survey", "the catch")]
    has_male_multiplier = fields.is_estimated("the male offset")
    weights += [fields.number(f"weight of {name} ages") for name in ("fishery", "survey")]
    fields.skip("unused weights", 4)
    curve_years = tuple(
        fields.year(f"{end} year of the stock-recruit fit") for end in ("first", "last")
    )
    if curve_years[0] >= curve_years[1]:
        raise fields.error(
            "last year of the stock-recruit fit", "this must be later than the first year."
        )
    first, last = (fields.year(f"{end} year of mean weights") for end in ("first", "last"))
    if first > last:
        raise fields.error(
            "last year of mean weights", "this must not be earlier than the first year."
        )
    fields.skip("catches of the next two years", 2)
    peel = fields.integer("years to peel", 0, limits.MODEL_YEARS)
    fields.only("downweighting of the last survey", 0, "which leaves its weight as it is")
    fields.raise_refusals()
    return Control(
        fishable_from_age=fishable_from_age,
        has_male_selectivity=has_male_selectivity,
        estimates_constant_q=estimates_constant_q,
        log_q=log_q,
        estimates_q_intercept=estimates_q_intercept,
        has_covariates=has_covariates,
        estimates_female_m=estimates_female_m,
        estimates_male_m=estimates_male_m,
        a50_sd=a50_sd,
        slope_sd=slope_sd,
        q_prior=q_prior,
        m_prior=m_prior,
        sigma_about_curve=sigma_about_curve,
        constant_from_age=constant_from_age,
        recruitment_weight=weights[0],
        survey_weight=weights[1],
        catch_weight=weights[2],
        has_male_multiplier=has_male_multiplier,
        fishery_ages_weight=weights[3],
        survey_ages_weight=weights[4],
        curve_years=(curve_years[0], curve_years[1]),
        weight_years=last - first + 1,
        peel=peel,
    )
