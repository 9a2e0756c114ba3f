"""An expected catch that is implausibly large. The second year's limits depend on it."""

from assess.core.notices import about
from assess.harvest.advice import Limits
from assess.harvest.tier3.settings import Tier3
from assess.stock.data import StockData

MOST_OVER_OFL = 1.5
MOST_OVER_CATCH = 100.0  # times the largest of the recent years
RECENT_YEARS = 10


def check_expected_catch(settings: Tier3, limits: dict[int, Limits], stock: StockData) -> None:
    ofl = max(each.ofl.estimate for each in limits.values())
    caught = stock.catch.by_year() if stock.catch else {}
    recent = max(caught.get(stock.year - back, 0) for back in range(RECENT_YEARS))
    for year, catch in settings.expected_catch.items():
        if catch > max(MOST_OVER_OFL * ofl, recent):
            against = f"the OFL, {ofl:,.6g}"
        elif recent and catch > MOST_OVER_CATCH * recent:
            against = f"any recent catch, which is at most {recent:,.6g}"
        else:
            continue
        found = f"The expected catch of {year}, {catch:,.10g}, is far above {against}."
        stock.warn("large-expected-catch", about(year), found, "Check its unit.")
