"""What divides a stock's limits among areas, from the config's `apportionment`."""

from assess.config.settings import Apportionment
from assess.estimators.protocol import Model
from assess.estimators.registry import build_model
from assess.harvest.area_split import Fractions, fractions_of, stated_fractions
from assess.harvest.share_checks import check_strata
from assess.harvest.shares import Shares, check_areas_of_shares, survey_shares
from assess.stock import scale
from assess.stock.data import StockData

SHARES = "apportionment"  # the config's block, which starts the keys of its tables


def read_splits(division: Apportionment, stock: StockData) -> dict[str, Fractions]:
    return {
        area: fractions_of(stock.survey(f"split_{number}"), split.weights, stock)
        if split.survey
        else stated_fractions(area, split.fractions, stock)
        for number, (area, split) in enumerate(division.split.items(), 1)
    }


def check_division(division: Apportionment, levels: list[scale.Level], stock: StockData) -> None:
    keys = [f"{SHARES}_survey", *(f"split_{i + 1}" for i in range(len(division.split)))]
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
