"""The order of the sections in each of the BSAI's data files."""

from assess.core.arrays import Ints
from assess.importers.fields import NO_MINIMUM, Fields
from assess.importers.rockfish.bsai_data import KINDS, MOST_BINS, BsaiData

AI, EBS = "AI_survey", "EBS_survey"


def northern(fields: Fields, has_survey_options: bool) -> BsaiData:
    data = BsaiData(fields)
    data.surveys_in_turn("survey")
    data.matrices()
    data.compositions_in_turn("fishery", "survey")
    data.weights(by_year=True)
    data.first_year()
    data.recruitment()
    if has_survey_options:
        fields.only("option for the prior on survey q", 1, "a prior on q itself")
    data.catchability["survey"] = data.prior("survey q")
    if has_survey_options:
        fields.skip("ages for the prior on q × selectivity", 2)
    data.mortality = data.prior("M")
    if has_survey_options:
        data.survey_forms()
    data.selectivity()
    data.tie_to_survey(is_used=True)
    data.maturity_in_turn()
    return data


def of_2018(fields: Fields, is_rougheye: bool) -> BsaiData:
    data = BsaiData(fields)
    data.surveys_in_turn(AI, EBS)
    data.matrices()
    data.compositions_in_turn("fishery", AI, EBS)
    data.weights(by_year=False)
    if is_rougheye:
        data.maturity_at_age()
    data.first_year()
    data.recruitment()
    data.catchability[AI] = data.prior("survey q")
    share = fields.numbers("proportion of biomass in the AI survey area", len(data.years), 0, 1)
    data.availability = {AI: share, EBS: (1 - share).round(12)}
    data.mortality = data.prior("M")
    data.selectivity()
    if is_rougheye:
        data.tie_to_survey(is_used=False)
    else:
        data.maturity_in_turn()
    return data


def _start_of_2024(fields: Fields) -> BsaiData:
    data = BsaiData(fields)
    data.named_surveys()
    data.matrices()
    data.compositions_in_turn("fishery")
    for kind in KINDS:
        data.ragged_compositions(kind, *data.indices)
    data.weights(by_year=False)
    data.first_year()
    return data


def rougheye_2024(fields: Fields) -> BsaiData:
    data = _start_of_2024(fields)
    data.recruitment()
    data.selectivity()
    data.survey_forms()
    means = fields.numbers("prior means of survey q", len(data.indices), NO_MINIMUM)
    cvs = fields.numbers("prior cvs of survey q", len(data.indices), NO_MINIMUM)
    for name, mean, cv in zip(data.indices, means, cvs, strict=True):
        if mean > 0:
            data.catchability[name] = (mean, cv)
    data.mortality = data.prior("M")
    data.ragged_maturity()
    data.tie_to_survey(is_used=False)
    fields.finish("prior SDs of that constraint")
    return data


def perch_2024(fields: Fields) -> BsaiData:
    data = _start_of_2024(fields)
    surveys = len(data.indices)
    fields.only("M multiplier for the equilibrium", 1, "M itself")
    data.recruitment()
    data.selectivity(bins_come_first=False)

    data.survey_forms()
    fields.year("start year for fitting survey selectivity")
    fields.only("sel_fixedyrs of the surveys", 0, "selectivity fitted to the last year")
    _one_bin_each(fields, "survey selectivity", surveys)
    fields.skip("sigmas of survey selectivity deviations", 6 * surveys)
    fields.skip("year and age nodes of the surveys", 2 * surveys)

    bins = _one_bin_each(fields, "survey catchability", surveys)
    switches = fields.integers("switches for the priors on survey q", surveys, -100)
    means = fields.ragged("prior means of survey q", bins, NO_MINIMUM)
    cvs = fields.ragged("prior cvs of survey q", bins, NO_MINIMUM)
    for name, switch, mean, cv in zip(data.indices, switches, means, cvs, strict=True):
        if switch == 1:
            data.catchability[name] = (mean[0], cv[0])

    bins = _one_bin_each(fields, "natural mortality", 1)
    has_prior = fields.integer("switch for the prior on M", -100) == 1
    (mean,), (cv,) = fields.ragged("prior mean of M", bins), fields.ragged("prior cv of M", bins)
    data.mortality = (mean[0], cv[0]) if has_prior else None
    fields.skip("switch and sigma for deviations of M", 2)

    # The model reads these blocks, and fits one mean all the same.
    count = fields.integer("number of blocks of mean recruitment", 0, MOST_BINS)
    fields.years("start years of those blocks", count)
    data.ragged_maturity()
    fields.finish("lambda for maturity data")
    return data


def _one_bin_each(fields: Fields, subject: str, count: int) -> Ints:
    name = f"number of bins of {subject}"
    bins = fields.integers(name, count, 1, MOST_BINS)
    if (bins > 1).any():
        fields.refuse(name, bins.max(), f"one, with no time blocks of {subject}")
    fields.ragged_years(f"start years of the bins of {subject}", bins)
    return bins
