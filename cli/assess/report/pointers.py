"""The sentences that lead a reader to tables and figures, in the order of each part."""

from assess.report.declared import Pointer

CATCH = Pointer("fishery", "The history of the catch is in {}.")
CATCH_PARTS = Pointer("fishery", "The catch is broken down in {}.")
AREA_LIMITS = Pointer("fishery", "Each area's catch stands beside its limits in {}.")
LANDINGS = Pointer("fishery", "Each fleet's landings and discards are in {}.")
MEASURES = Pointer("fishery", "The history of management is in {}.")
DISCARDS = Pointer("fishery", "Retained and discarded catch are in {}.")
SPECIES_LIMITS = Pointer("fishery", "Each species' catch is set against limits of its own in {}.")
BYCATCH = Pointer("fishery", "What the fishery caught of other species is in {}.")

DATA_YEARS = Pointer("data", "The years of each kind of data are drawn in {}.")
SURVEYS = Pointer("data", "Survey biomass, with its coefficient of variation (CV), is in {}.")
INDICES = Pointer("data", "The values of each further index are in {}.")
SAMPLING = Pointer("data", "The hauls and fish that were sampled are counted in {}.")
COMPOSITIONS = Pointer("data", "The compositions that the model fits are drawn in {}.")
PROPORTIONS = Pointer("data", "Their proportions are in {}.")
FREQUENCIES = Pointer("data", "Length frequencies, which are not fitted, are in {}.")

LIKELIHOOD = Pointer("results", "The likelihood is given by component in {}.")
PARAMETERS = Pointer("results", "The parameters, with their uncertainty, are in {}.")
SCHEDULES = Pointer("results", "Selectivity and the other schedules at age are shown in {}.")
AT_LENGTH = Pointer("results", "Growth and selectivity at length are drawn in {}.")
IN_TIME = Pointer("results", "The time-varying parameters are drawn in {}.")
INDEX_FIT = Pointer("results", "The fit to the indices is shown in {}.", starts_paragraph=True)
COMPOSITION_FIT = Pointer(
    "results", "The fit to each year's compositions is shown in {}.", starts_paragraph=True
)
POOLED_FIT = Pointer("results", "The compositions are pooled over years in {}.")
MEAN_AGES = Pointer("results", "The fit to the ages at length is shown in {}.")
RESIDUALS = Pointer("results", "The residuals of the compositions are in {}.")

BIOMASS = Pointer("time-series", "Biomass is shown in {}.")
POPULATION = Pointer("time-series", "The estimates for each year are in {}.")
DEPLETION = Pointer("time-series", "Depletion and fishing intensity are in {}.")
EARLIER = Pointer("time-series", "Earlier assessments are compared with this one in {}.")
RECRUITMENT = Pointer("time-series", "Recruitment is drawn in {}.", starts_paragraph=True)
DEVIATIONS = Pointer("time-series", "The deviations in recruitment are in {}.")
PROCESS_ERRORS = Pointer("time-series", "The process errors at older ages are in {}.")
STOCK_RECRUIT = Pointer("time-series", "The stock-recruit curve and its yield are in {}.")
FISHING = Pointer("time-series", "Fishing mortality is drawn in {}.", starts_paragraph=True)
FISHERIES = Pointer("time-series", "Each fishery's catch and fishing mortality are in {}.")
RATES = Pointer("time-series", "The exploitation rate, which is catch over biomass, is in {}.")
PRODUCTION = Pointer("time-series", "Surplus production is drawn in {}.")
BENCHMARKS = Pointer("time-series", "The model's own estimate of MSY is in {}.")

RATE_TREND = Pointer("trends", "Catch as a share of biomass is drawn in {}.")
SURVEY_TREND = Pointer("trends", "The trend in the surveys is drawn in {}.")

OFL_FACTORS = Pointer("distribution", "The factors of the OFL are in {}.")
OFL_SPREAD = Pointer("distribution", "Its distribution is in {}.")

REMOVALS = Pointer("removals", "Removals outside the official catch are in {}.")
