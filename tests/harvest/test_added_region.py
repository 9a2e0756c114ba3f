"""An added region's OFL, against a second run whose catch was added up by hand."""

import numpy as np
import pytest
from pytest import approx

from made_up import Y, in_advice_years, long, run_tables, table, warned, yearly
from support import refusal

CATCH = np.array([400, 2600, 2800, 2200, 500, 300, 300, 400])
SURVEY = [21_000, 19_800, 16_900, 15_200, 14_500, 15_600, 16_300, 17_100]
TIER5 = {"rule": "tier5", "natural_mortality": 0.1}
ESTIMATOR = {
    "method": "surplus_production",
    "survey": "survey.csv",
    "growth_rate": 0.15,
    "process_sd": 0.01,
    "catchability": {"estimate": True},
}


def assessed(catch=CATCH, region=None, catchability=ESTIMATOR["catchability"], **settings):
    survey = [(*row, 0.05) for row in yearly("biomass", SURVEY)[1:]]
    tables = {"survey": [("year", "biomass", "cv"), *survey], "catch": yearly("catch", catch)}
    return run_tables(
        tables | ({"region": region} if region else {}),
        estimator=ESTIMATOR | {"catchability": catchability},
        harvest=TIER5,
        added_region=region and {"name": "North", "catch": "region.csv"} | settings,
    )


def gain(results):
    return in_advice_years(results, "added_ofl", area="North")


def test_a_tenth_more_catch_in_every_year_gives_the_region_a_tenth_of_the_ofl():
    results = assessed(region=yearly("catch", CATCH / 10))
    ofl = 0.1 * results.estimates.value("biomass", year=Y + 1)  # the fit's latest
    assert in_advice_years(results, "ofl") == approx([ofl, ofl])
    assert gain(results) == approx([ofl / 10] * 2, rel=1e-4)
    assert in_advice_years(results, "ofl", scenario="added_region") == approx(
        [1.1 * ofl] * 2, rel=1e-5
    )
    assert not warned(results, "region.csv")


def test_a_region_keeps_an_ofl_of_less_than_a_tonne():
    results = assessed(region=yearly("catch", CATCH / 2500))
    assert gain(results) == approx(np.divide(in_advice_years(results, "ofl"), 2500), rel=0.02)


def test_missing_years_take_the_mean_of_the_named_ones_and_years_outside_are_left_out():
    region = [("year", "catch"), (Y - 8, 90), (Y - 6, 300), (Y - 5, 500), (Y - 4, 200), (Y, 40)]
    results = assessed(region=region, fill_from=[Y - 5, Y - 4])
    together = assessed(CATCH + np.array([350, 300, 500, 200, 350, 350, 350, 40]))
    assert gain(results) == approx(
        np.subtract(in_advice_years(together, "ofl"), in_advice_years(results, "ofl")), rel=1e-4
    )
    assert warned(results, "mean") and warned(results, str(Y - 8))


def test_a_combined_mode_and_its_parts_each_count_once():
    region = [("year", "mode", "catch")]
    for year, catch in enumerate(CATCH / 10, Y - 7):
        parts = {"shore": 1} if year < Y - 5 else {"pier": 0.25, "beach": 0.75}
        region += [(year, mode, share * catch) for mode, share in parts.items()]
    results = assessed(region=region, combined_modes={"shore": ["pier", "beach"]})
    assert gain(results) == approx(np.divide(in_advice_years(results, "ofl"), 10), rel=1e-4)


@pytest.mark.parametrize("catchability", [1, {"prior": {"mean": 1, "cv": 0.3}}], ids=str)
def test_the_region_has_no_ofl_unless_catchability_is_free(catchability):
    results = assessed(region=yearly("catch", CATCH / 10), catchability=catchability)
    assert gain(results) == [None, None]
    assert "catchability" in warned(results, "North")[0]


def test_the_region_has_no_ofl_if_its_catch_lowers_the_stocks():
    # A catch in the last half of Y lowers next year's biomass, and no later survey raises it.
    results = assessed(region=yearly("catch", [0] * 7 + [600]))
    combined = results.estimates.value("ofl", scenario="added_region", year=Y + 1)
    assert combined < results.estimates.value("ofl", year=Y + 1)
    assert gain(results) == [None, None]
    assert warned(results, "does not raise the stock's OFL")


@pytest.mark.parametrize(
    ("settings", "word"),
    [
        ({}, "fill_from"),
        ({"fill_from": [Y - 7, Y - 3]}, "fill_from"),
        ({"combined_modes": {"shore": ["pier", "beach"]}}, "beach"),
    ],
)
def test_gaps_that_nothing_fills_are_refused(settings, word):
    region = [("year", "mode", "catch"), (Y - 1, "shore", 50), (Y, "pier", 40)]
    assert word in refusal(assessed, region=region, **settings)


def test_a_combined_mode_cannot_be_split_without_a_year_that_has_both_parts():
    region = [
        ("year", "mode", "catch"),
        (Y - 2, "shore", 50),
        (Y - 1, "pier", 40),
        (Y, "beach", 30),
    ]
    assert "both" in refusal(assessed, region=region, combined_modes={"shore": ["pier", "beach"]})


def region_catch(rows, **settings):
    found = assessed(region=table(rows), catchability=1, **settings).details["added_catch"]
    return {(row["gear"], row["year"]): row["catch"] for row in found}


def test_a_mode_that_lacks_a_year_had_no_catch_and_a_combined_one_adds_to_its_parts():
    rows = (
        "year,mode,catch;2013,pier,10;2013,beach,30;2014,pier,6;"
        "2015,pier,1;2015,beach,2;2015,shore,40"
    )
    catch = region_catch(rows, fill_from=[2013, 2014], combined_modes={"shore": ["pier", "beach"]})
    assert [catch["beach", year] for year in (2014, 2015, 2016)] == approx([0, 2 + 30, 15])
    assert [catch["pier", year] for year in (2014, 2015, 2016)] == approx([6, 1 + 10, 8])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {},
            "fill_from: there is no catch for 2015-2020. Give a range of years with catch, whose "
            "mean will fill them.",
        ),
        (
            {"combined_modes": {"shore": ["pier", "bech"]}},
            "combined_modes: 'bech' is not a fishing mode in region.csv. Did you mean 'beach'?",
        ),
        (
            {"combined_modes": {"shore": ["pier", "beach"]}},
            "combined_modes: no year has catch from both modes, so the combined catch cannot be "
            "divided between them.",
        ),
    ],
)
def test_a_regions_errors_name_their_key(settings, message):
    rows = "year,mode,catch;2013,pier,10;2014,beach,30;2014,shore,41"
    assert refusal(region_catch, rows, **settings).endswith(f", added_region.{message}")


def test_a_region_is_added_only_to_a_stock_of_one_species():
    tables = {
        "survey": long("species", "biomass", {"A": SURVEY, "B": SURVEY[::-1]}, cv=0.1),
        "catch": long("species", "catch", {"A": CATCH, "B": CATCH[::-1]}),
    }
    region = {"name": "North", "catch": "catch.csv"}
    assert refusal(
        run_tables, tables, estimator=ESTIMATOR, harvest=TIER5, added_region=region
    ).endswith(", added_region: this applies only to a stock of one species. Remove it.")
