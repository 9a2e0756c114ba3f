"""A made-up Tier 5 stock whose catch records have dates."""

import datetime

from made_up import run_survey, yearly

OFLS = yearly("ofl", [500] * 5)
AREAS = {"Kodiak": [7000, 6400, 7300, 7100], "Yakutat": [2900, 3350, 2800, 3000]}


def dated(*records):
    return [("year", "date", "catch"), *((day[:4], day, amount) for day, amount in records)]


def season(year, *amounts, days=("03-01", "09-01", "12-01")):
    return [(f"{year}-{day}", amount) for day, amount in zip(days, amounts, strict=False)]


EARLIER = [*season(2017, 60, 40, 50), *season(2018, 100, 20, 30), *season(2019, 40, 40, 80)]


def with_catch(catch, tables=None, **config):
    return run_survey(
        AREAS, tables={"catch": catch, "specifications": OFLS} | (tables or {}), **config
    )


def day(text):
    return datetime.date.fromisoformat(text)
