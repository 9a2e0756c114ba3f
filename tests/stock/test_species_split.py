"""Catch that was reported for a group of species, divided as observers saw it."""

import datetime

from pytest import approx

from made_up import Y, catches, run_catch, table
from support import refusal

THIS_YEAR = {"rule": "tier6", "years": [Y, Y]}
CATCH = table("year,species,gear,catch;2020,Reds,Pot,100;2020,Reds,Trawl,40;2020,Tiger,Pot,7")
OBSERVED = "year,species,gear,observed;2020,Dusky,Pot,0.75;2020,tiger,Pot,0.25;2020,China,Pot,0"


def split(observed, group="REDS", catch=CATCH, **config):
    settings = {"observed": "observed.csv", "group": group}
    return run_catch(
        catch, {"observed": table(observed)}, harvest=THIS_YEAR, species_split=settings, **config
    )


def test_each_gears_catch_is_split_by_its_own_observations():
    results = split(f"{OBSERVED};2020,Dusky,Trawl,10;2020,Tiger,Trawl,30")
    by_species = {name: catches(results, species=name)[Y] for name in results.facts["members"]}
    assert by_species == approx({"Dusky": 75 + 10, "Tiger": 25 + 30 + 7})


def test_a_catch_that_cannot_be_split_is_refused():
    assert (
        refusal(split, OBSERVED)
        == "catch.csv, line 3: observed.csv has no observations for year 2020, gear Trawl."
    )
    assert refusal(split, OBSERVED, "Red") == (
        "catch.csv: no row belongs to the group that is to be split. Set `group`. Did you mean "
        "'Reds'?"
    )


def test_the_catch_so_far_is_split_with_the_rest():
    catch = table("year,date,catch;2019,2019-03-01,60;2019,2019-11-01,40;2020,2020-02-01,30")
    observed = "year,species,observed;2019,Dusky,3;2019,Tiger,1;2020,Dusky,2;2020,Tiger,1"
    results = split(
        observed,
        None,
        catch,
        catch_as_of=datetime.date(Y, 6, 1),
        full_year_catch={"method": "remainder", "years": 1},
    )
    assert results.estimates.value("ofl", species="Tiger", year=Y + 1) == approx(70 / 3)


def test_a_total_that_stands_in_for_one_years_species_is_refused():
    rows = "2019,Dusky,30;2019,Tiger,10;2019,Total,40;2020,Total,55"
    catch = table("year,catch;2019,100;2020,100")
    assert "'Total'" in refusal(split, f"year,species,observed;{rows}", None, catch)
