"""A stock's accepted run, and the same stock a year later, with its files written over."""

import csv
from pathlib import Path

import yaml

import assess
from report_runs import saved
from shown import command
from support import ROOT, SURVEY, TIER5, write_stock

CATCH = [("year", "catch"), *((year, 300 + 7 * (year % 5)) for year in range(2010, 2019))]
LATER_CATCH = [*CATCH, (2019, 290)]
LATER_SURVEY = SURVEY.replace("15100", "13590") + "2019,West,9800,0.2\n2019,East,6100,0.2\n"


def rows_of(path):
    return list(csv.reader(Path(path).read_text().splitlines()))


def by_hand(tables, **config):
    """A run of its own, in a folder of its own."""
    return assess.run(write_stock(tables, folder="hand", **config))


def bridged(*options, stock="stock.yaml", since="accepted"):
    assert not command("compare", stock, "--since", since, "--out", "out", "--no-report", *options)
    return assess.read("out")


def steps(bridge, quantity="abc"):
    return {row.scenario: row.estimate for row in bridge.estimates.select(quantity)}


def accept(tables, out="accepted", **config):
    return assess.run(write_stock(tables, **config), out=out, report=False)


def age_structured():
    """The example's tables, and its config, which names them as `write_stock` does."""
    folder = ROOT / "cli/assess/estimators/age_structured/example"
    tables = {file.stem: rows_of(file) for file in folder.glob("*.csv")}
    config = yaml.safe_load((folder / "stock.yaml").read_text().replace("INPUTS/", ""))
    config["estimator"]["natural_mortality"] = 0.15
    return tables, config


def until(year, rows):
    return [rows[0], *(row for row in rows[1:] if int(row[0]) <= year)]


def as_of(year, tables):
    """Otoliths are read two years late."""
    return {name: until(year - 2 * ("ages" in name), rows) for name, rows in tables.items()}


def write_a_year_on():
    """Tier 5 on the last survey. Its ABC goes from 369 t to 477 t and then to 596.25 t."""
    last = {"method": "survey_average", "survey": "survey.csv", "weighting": "last"}
    config = {"estimator": last, "catch": "catch.csv"}
    accept({"catch": CATCH}, harvest=TIER5, **config)
    harvest = TIER5 | {"natural_mortality": 0.05}
    tables = {"catch": LATER_CATCH, "survey": LATER_SURVEY}
    write_stock(tables, assessment_year=2019, harvest=harvest, **config)


@saved
def bridge_of_tier5():
    write_a_year_on()
    bridged()
