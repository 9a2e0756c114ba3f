"""Past catch against its OFL, and against the biomass."""

import pytest
from pytest import approx

from made_up import Fish, Y, run_surveyed, run_tables, warned, yearly
from support import RANDOM_EFFECTS

TIER5 = {"rule": "tier5", "natural_mortality": 0.1}
SURVEY_YEARS = (Y - 6, Y - 4, Y - 2, Y)
FITTED = RANDOM_EFFECTS | {"process_error": "shared"}


def overfishing(**tables):
    rows = run_surveyed(tables=tables, harvest=TIER5).estimates.select("overfishing", source="")
    return {row.year: row.estimate for row in rows}


def table(column, value, series, years):
    rows = [
        (year, name, amount)
        for name, amounts in series.items()
        for year, amount in zip(years, amounts, strict=True)
    ]
    return [("year", column, value), *rows]


def fitted(column, names, catch, estimator=FITTED, **config):
    """A random-effects fit to two series, whose biomass differs from year to year."""
    series = dict(zip(names, [(8000, 13_000, 9000, 6000), (2000, 3500, 5500, 4000)], strict=True))
    header, *rows = table(column, "biomass", series, SURVEY_YEARS)
    tables = {"survey": [(*header, "cv"), *((*row, 0.15) for row in rows)], "catch": catch}
    return run_tables(tables | config.pop("tables", {}), estimator=estimator, **config)


def test_overfishing_is_a_catch_above_that_years_ofl_in_a_year_before_the_assessment():
    catch = yearly("catch", [999.9, 900, 800.1, 600, 950])
    limits = yearly("ofl", [1000, 900, 800, 700, 600])
    assert overfishing(catch=catch, specifications=limits) == {
        Y - 4: 0,
        Y - 3: 0,
        Y - 2: 1,
        Y - 1: 0,
    }


def test_a_catch_above_the_abc_is_not_overfishing():
    limits = [("year", "ofl", "abc", "tac"), (Y - 1, 1000, 750, 700)]
    assert overfishing(catch=yearly("catch", [900, 500]), specifications=limits) == {Y - 1: 0}


def test_a_year_without_an_ofl_is_not_judged():
    catch = yearly("catch", [900, 900, 500])
    assert overfishing(catch=catch) == {}
    assert overfishing(catch=catch, specifications=yearly("ofl", [800], last=Y - 2)) == {Y - 2: 1}


def test_any_catch_is_overfishing_under_an_ofl_of_zero():
    catch, limits = yearly("catch", [0, 300, 400]), yearly("ofl", [0, 0, 900])
    assert overfishing(catch=catch, specifications=limits) == {Y - 2: 0, Y - 1: 1}


def test_the_specified_ofl_comes_before_the_one_in_an_earlier_summary():
    catch = yearly("catch", [900, 500])
    summary = [("quantity", "year", "value"), ("ofl", Y - 1, 850), ("ofl", Y, 860)]
    assert overfishing(catch=catch, last_assessment=summary) == {Y - 1: 1}
    limits = yearly("ofl", [950, 960])
    assert overfishing(catch=catch, last_assessment=summary, specifications=limits) == {Y - 1: 0}


def test_overfishing_is_judged_on_the_sums_over_areas():
    years = (Y - 2, Y - 1, Y)
    catch = table("area", "catch", {"West": (700, 550, 300), "East": (200, 460, 200)}, years)
    limits = table("area", "ofl", {"West": (600,) * 3, "East": (400,) * 3}, years)
    assert overfishing(catch=catch, specifications=limits) == {Y - 2: 0, Y - 1: 1}


@pytest.mark.parametrize(("known", "status"), [(1000, None), (1001, 1)])
def test_confidential_catch_leaves_the_status_unknown_unless_the_rest_settles_it(known, status):
    series = {"West": (700, known, 300), "East": (200, -9999, 200)}
    catch = table("area", "catch", series, (Y - 2, Y - 1, Y))
    judged = overfishing(catch=catch, specifications=yearly("ofl", [1000] * 3))
    assert (judged[Y - 2], judged.get(Y - 1)) == (0, status)


@pytest.mark.parametrize(
    ("column", "names"), [("area", ("West", "East")), ("species", ("dusky", "harlequin"))]
)
def test_an_exploitation_rate_is_catch_over_the_same_years_and_parts_biomass(column, names):
    years = (Y - 2, Y - 1, Y)
    series = dict(zip(names, [(400, 300, 200), (50, 0, 150)], strict=True))
    estimates = fitted(column, names, table(column, "catch", series, years)).estimates
    for name, catches in (series | {"": (450, 300, 350)}).items():
        biomass = estimates.series("biomass", **{column: name})
        rates = estimates.series("exploitation_rate", **{column: name})
        assert {year: row.estimate for year, row in rates.items()} == approx(
            {y: catch / biomass[y].estimate for y, catch in zip(years, catches, strict=True)}
        )


def test_a_year_without_a_biomass_has_no_exploitation_rate():
    rows = run_surveyed(tables={"catch": yearly("catch", [300, 400])}).estimates
    assert {row.year: row.estimate for row in rows.select("exploitation_rate")} == {Y: 0.04}


def test_each_members_past_limits_are_this_years_maximum_rates_times_its_past_biomass():
    mortality, years = {"dusky": 0.1, "harlequin": 0.04}, (Y - 1, Y)
    catch = table("species", "catch", {"dusky": (400, 300), "harlequin": (50, 60)}, years)
    choice = {"fraction": 0.5, "reason": "Caution."}
    harvest = TIER5 | {"natural_mortality": mortality, "recommended_abc": choice}
    estimates = fitted("species", mortality, catch, harvest=harvest).estimates
    for quantity, share in (("ofl", 1), ("abc", 0.75)):
        rows = estimates.select(quantity, source="species_limits")
        assert {(row.species, row.year): row.estimate for row in rows} == approx(
            {
                (name, year): share * m * estimates.value("biomass", species=name, year=year)
                for name, m in mortality.items()
                for year in years
            }
        )


@pytest.mark.parametrize(
    ("settings", "north_shares"),
    [
        # South is always 5,000. North is 2,000, 4,000, 3,000 and 6,000 in the survey years.
        ({}, {Y - 3: 3200 / 8200, Y - 2: 59 / 154, Y - 1: 59 / 154, Y: 88 / 183}),
        ({"weights": [1]}, {Y - 3: 4 / 9, Y - 2: 3 / 8, Y - 1: 3 / 8, Y: 6 / 11}),
    ],
)
def test_subarea_rates_split_each_years_biomass_by_the_surveys_up_to_it(settings, north_shares):
    fine = {"North": (2000, 4000, 3000, 6000), "South": (5000,) * 4}
    catch = table("area", "catch", {"North": (100,) * 4, "South": (250,) * 4}, north_shares)
    results = fitted(
        "area",
        ("West", "East"),
        catch,
        tables={"fine": table("area", "biomass", fine, SURVEY_YEARS)},
        subareas={"survey": "fine.csv"} | settings,
    )
    expected = {}
    for year, share in north_shares.items():
        biomass = results.estimates.value("biomass", year=year)
        expected["North", year] = 100 / (share * biomass)
        expected["South", year] = 250 / ((1 - share) * biomass)
    rows = results.estimates.select("exploitation_rate", source="subareas", species="")
    assert {(row.area, row.year): row.estimate for row in rows} == approx(expected)
    assert not warned(results, "exploitation")


def test_there_are_no_subarea_rates_until_every_subarea_has_been_surveyed():
    fine = [("year", "area", "biomass"), (Y - 2, "North", 4000)]
    fine += [(Y, "North", 4000), (Y, "South", 6000)]
    catch = table("area", "catch", {"North": (100, 100), "South": (250, 250)}, (Y - 1, Y))
    results = fitted(
        "area", ("West", "East"), catch, tables={"fine": fine}, subareas={"survey": "fine.csv"}
    )
    rows = results.estimates.select("exploitation_rate", source="subareas")
    assert {(row.area, row.year) for row in rows} == {("North", Y), ("South", Y)}
    assert str(Y - 1) in warned(results, "exploitation")[0]


def test_catch_is_summed_by_species_by_area_and_by_both():
    cells = {("dusky", "West"): 400, ("dusky", "East"): 70, ("harlequin", "West"): 0.5}
    catch = [("year", "species", "area", "catch"), *((Y, *key, t) for key, t in cells.items())]
    results = run_tables({"catch": catch}, harvest={"rule": "tier6", "years": [Y, Y]})
    sums = {("dusky", ""): 470, ("harlequin", ""): 0.5, ("", "West"): 400.5, ("", "East"): 70}
    assert {
        (row.species, row.area): row.estimate for row in results.estimates.select("catch")
    } == cells | sums | {("", ""): 470.5}


def test_the_ofls_interval_is_the_biomasss_times_m():
    catch = table("area", "catch", {"West": (400,), "East": (50,)}, (Y,))
    estimator = FITTED | {"intervals": "integrated"}
    estimates = fitted("area", ("West", "East"), catch, estimator, harvest=TIER5).estimates
    biomass, ofl = estimates.get("biomass", year=Y + 1), estimates.get("ofl", year=Y + 1)
    assert (ofl.lower, ofl.upper, ofl.se) == approx(
        (0.1 * biomass.lower, 0.1 * biomass.upper, 0.1 * biomass.se)
    )


def test_after_the_fit_a_rate_is_of_the_biomass_that_was_projected_through_the_catch():
    fish = Fish(known_f={Y - 2: 0.15, Y - 1: 0.05, Y: 0.1})
    rates = fish.run().estimates.series("exploitation_rate")
    expected = {y: fish.catch(*each) / fish.biomass(each[0]) for y, each in fish.path().items()}
    assert {year: row.estimate for year, row in rates.items()} == approx(expected)
