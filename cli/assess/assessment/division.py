"""What divides a stock's limits among areas, from the config's `apportionment`."""

from assess.config.settings import Apportionment
from assess.estimators.protocol import Model
from assess.estimators.registry import build_model
from assess.harvest.area_split import Fractions, fractions_of, stated_fractions
from assess.harvest.share_checks import check_strata
from assess.harvest.shares import Shares, check_areas_of_shares, survey_shares
from assess.stock import scale
from assess.stock.data import StockData
from assess.stock.settings import SurveyUse

SHARES = "apportionment"  # the config's block, which starts the keys of its tables


def split_surveys(division: Apportionment) -> dict[str, SurveyUse]:
    """By the area that each one splits."""
    return {
        area: SurveyUse(f"split_{number}", split.survey, needs_cv=False)
        for number, (area, split) in enumerate(division.split.items(), 1)
        if split.survey
    }


def read_splits(division: Apportionment, stock: StockData) -> dict[str, Fractions]:
    surveys = split_surveys(division)
    return {
        area: fractions_of(stock.survey(surveys[area].key), split.weights, stock)
        if area in surveys
        else stated_fractions(area, split.fractions, stock)
        for area, split in division.split.items()
    }


def check_division(division: Apportionment, levels: list[scale.Level], stock: StockData) -> None:
    keys = [f"{SHARES}_survey", *(use.key for use in split_surveys(division).values())]
    for survey in (stock.surveys[key] for key in keys if key in stock.surveys):
        check_strata(survey, max((each.largest for each in levels), default=None), stock)


def shares_of_surveys(division: Apportionment, stock: StockData) -> Shares | None:
    if division.method != "recent_surveys":
        return None
    survey = stock.surveys.get(f"{SHARES}_survey") or stock.survey("survey")
    check_areas_of_shares(survey, stock)
    return survey_shares(survey, division.weights, stock)


def share_model(division: Apportionment, stock: StockData) -> Model | None:
    if division.estimator is None:
        return None
    check_areas_of_shares(stock.within(SHARES).survey("survey"), stock)
    return build_model(division.estimator, stock.within(SHARES))
