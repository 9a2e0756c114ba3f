"""The sentences that lead a reader to tables and figures, in the order of each part."""

from assess.report.declared import Pointer

CATCH = Pointer("fishery", "The catch history is shown in {}.")
CATCH_PARTS = Pointer("fishery", "Breakdowns of the catch are given in {}.")
AREA_LIMITS = Pointer("fishery", "The catch in each area is compared with its ABC in {}.")
LANDINGS = Pointer("fishery", "Landings and discards by fleet are shown in {}.")
MEASURES = Pointer("fishery", "Management measures are summarized in {}.")
DISCARDS = Pointer("fishery", "Retained and discarded catch are given in {}.")
SPECIES_LIMITS = Pointer("fishery", "Catch is compared with species-specific limits in {}.")
BYCATCH = Pointer("fishery", "Bycatch of other species in the fishery is given in {}.")

DATA_YEARS = Pointer("data", "The years covered by each data set are shown in {}.")
SURVEYS = Pointer("data", "Survey biomass and its coefficient of variation (CV) are in {}.")
INDICES = Pointer("data", "Index values are given in {}.")
SAMPLING = Pointer("data", "The numbers of hauls and fish sampled are given in {}.")
COMPOSITIONS = Pointer("data", "The composition data used in the model are shown in {}.")
PROPORTIONS = Pointer("data", "The observed proportions are given in {}.")
FREQUENCIES = Pointer("data", "Length frequencies, which are not fitted, are shown in {}.")

LIKELIHOOD = Pointer("results", "The likelihood is given by component in {}.")
PARAMETERS = Pointer("results", "Parameter estimates and their uncertainty are given in {}.")
SCHEDULES = Pointer("results", "Selectivity-at-age and life history schedules are shown in {}.")
AT_LENGTH = Pointer("results", "Growth and selectivity at length are shown in {}.")
IN_TIME = Pointer("results", "The time-varying parameters are shown in {}.")
INDEX_FIT = Pointer("results", "The fit to the indices is shown in {}.", starts_paragraph=True)
COMPOSITION_FIT = Pointer(
    "results", "The fit to each year's compositions is shown in {}.", starts_paragraph=True
)
POOLED_FIT = Pointer("results", "The fit aggregated over years is shown in {}.")
MEAN_AGES = Pointer("results", "The fit to the age-at-length data is shown in {}.")
RESIDUALS = Pointer("results", "Composition residuals are shown in {}.")

BIOMASS = Pointer("time-series", "Biomass is shown in {}.")
POPULATION = Pointer("time-series", "Annual estimates are given in {}.")
DEPLETION = Pointer("time-series", "Depletion and fishing intensity are shown in {}.")
EARLIER = Pointer("time-series", "Earlier assessments are compared with this one in {}.")
RECRUITMENT = Pointer("time-series", "Recruitment is shown in {}.", starts_paragraph=True)
DEVIATIONS = Pointer("time-series", "Recruitment deviations are shown in {}.")
PROCESS_ERRORS = Pointer("time-series", "Process errors at older ages are shown in {}.")
STOCK_RECRUIT = Pointer("time-series", "The stock-recruit and yield curves are shown in {}.")
FISHING = Pointer("time-series", "Fishing mortality is shown in {}.", starts_paragraph=True)
FISHERIES = Pointer("time-series", "Catch and fishing mortality by fishery are given in {}.")
RATES = Pointer("time-series", "The exploitation rate (catch divided by biomass) is shown in {}.")
PRODUCTION = Pointer("time-series", "Surplus production is shown in {}.")
BENCHMARKS = Pointer("time-series", "The model's estimate of MSY is given in {}.")

RATE_TREND = Pointer("trends", "The ratio of catch to biomass is shown in {}.")
SURVEY_TREND = Pointer("trends", "Survey trends are shown in {}.")

OFL_FACTORS = Pointer("distribution", "The factors used to calculate the OFL are given in {}.")
OFL_SPREAD = Pointer("distribution", "The distribution of the OFL is shown in {}.")

REMOVALS = Pointer("removals", "Removals not included in the official catch are given in {}.")
