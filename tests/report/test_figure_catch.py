"""The figures of catch, its limits and exploitation rates, against sums worked by hand."""

import pytest
from pytest import approx

import figure_runs as runs
from drawn import chart, panels
from figure_runs import MORTALITY, SPECIES_CATCH, SPECIES_YEARS, estimated
from support import as_csv

CATCH = {2017: 410, 2018: 300, 2019: 380, 2020: 140}
BY_AREA = {
    "West": {2017: 340, 2018: 210, 2019: 260, 2020: 110},
    "East": {2017: 70, 2018: 90, 2019: 120, 2020: 30},
}


def assert_stacked(panel, parts):
    """Each part has its own bars, and each year's stand on one another from zero."""
    assert panel.labels == set(parts)
    assert {name: panel.bars(name) for name in parts} == {n: approx(parts[n]) for n in parts}
    for year in next(iter(parts.values())):
        top = 0
        for foot, height in sorted((panel.feet(name)[year], parts[name][year]) for name in parts):
            assert foot == approx(top)
            top += height


def over_biomass(results, catch, **key):
    biomass = estimated(results, "biomass", catch, **key)
    return {year: catch[year] / biomass[year] for year in catch}


def test_the_catch_stands_beside_the_limits_that_were_set_and_then_those_recommended():
    results = runs.two_strata()
    panel, ofl = chart(results, "catch"), 0.1 * results.estimates.value("biomass", year=2020)
    assert panel.bars("Catch") == approx(CATCH) and panel.feet("Catch") == dict.fromkeys(CATCH, 0)
    assert panel.line("OFL") == approx({2017: 1500, 2019: 1300, 2020: 1250, 2021: ofl, 2022: ofl})
    abc = 0.75 * ofl
    assert panel.line("ABC") == approx({2017: 1100, 2019: 950, 2020: 900, 2021: abc, 2022: abc})


def test_a_year_without_limits_breaks_their_line():
    years = chart(runs.two_strata(), "catch").points("OFL")[:, 0]
    assert years.tolist() == [2017, 2018, 2019, 2020, 2021, 2022]


def test_the_catch_is_stacked_by_area():
    assert_stacked(chart(runs.two_strata(), "catch_by_area"), BY_AREA)


def test_the_catch_is_stacked_by_gear():
    trawl = {2017: 340, 2018: 90, 2019: 380, 2020: 110}
    pot = {2017: 70, 2018: 210, 2019: 0, 2020: 30}
    assert_stacked(chart(runs.two_strata(), "catch_by_gear"), {"Trawl": trawl, "Pot": pot})


def test_the_catch_is_stacked_by_target():
    pollock = {2017: 300, 2018: 90, 2019: 260, 2020: 110}
    cod = {2017: 110, 2018: 210, 2019: 120, 2020: 30}
    assert_stacked(chart(runs.two_strata(), "catch_by_target"), {"Pollock": pollock, "Cod": cod})


def test_the_catch_is_stacked_by_whether_it_was_kept():
    kept = {2017: 370, 2018: 210, 2019: 380, 2020: 110}
    discarded = {2017: 40, 2018: 90, 2019: 0, 2020: 30}
    assert_stacked(chart(runs.two_strata(), "catch_by_retention"), {"R": kept, "D": discarded})


def test_the_catch_is_stacked_by_species():
    assert_stacked(chart(runs.two_species(), "catch_by_species"), SPECIES_CATCH)


def test_the_catch_is_stacked_by_subarea():
    assert_stacked(chart(runs.with_other_areas(), "subarea_catch_by_area"), runs.SUBAREA_CATCH)


def test_of_more_parts_than_colors_the_smallest_are_added_up():
    sizes = dict(zip("ABCDEFGHI", (50, 1, 90, 30, 70, 2, 40, 80, 60), strict=True))
    parts = {gear: {2019: size, 2020: size + 10} for gear, size in sizes.items()}
    results = runs.with_catch(as_csv(runs.rows_of("year gear catch", parts)))
    del parts["B"], parts["F"]
    assert_stacked(chart(results, "catch_by_gear"), parts | {"2 others": {2019: 3, 2020: 23}})


def test_other_removals_are_stacked_by_source_or_else_drawn_whole():
    by_source = {"Research": {2018: 3, 2019: 5}, "Sport": {2018: 0, 2019: 8}}
    assert_stacked(chart(runs.two_strata(), "other_removals_by_source"), by_source)
    assert_stacked(chart(runs.with_other_areas(), "other_removals"), {"Total": {2017: 4, 2019: 7}})


def test_an_added_regions_catch_is_its_own_alone():
    assert_stacked(chart(runs.with_other_areas(), "added_catch"), {"Total": runs.NORTHERN_CATCH})


def test_each_species_catch_stands_beside_its_own_rates_times_its_own_biomass():
    results = runs.two_species()
    shown = panels(results, "species_limits")
    assert list(shown) == list(MORTALITY)
    for species, m in MORTALITY.items():
        biomass = estimated(results, "biomass", SPECIES_YEARS, species=species)
        assert shown[species].bars("Catch") == approx(SPECIES_CATCH[species])
        assert shown[species].line("OFL") == approx({y: m * b for y, b in biomass.items()})
        assert shown[species].line("ABC") == approx({y: 0.75 * m * b for y, b in biomass.items()})


def test_the_exploitation_rate_is_catch_over_biomass_under_next_years_limits():
    results = runs.two_strata()
    panel, rates = chart(results, "exploitation_rate"), over_biomass(results, CATCH)
    assert panel.line("Catch / biomass") == approx(rates)
    assert panel.line("Partial year") == approx({2020: rates[2020]})
    assert panel.levels("2021 OFL / biomass") == approx([0.1])
    assert panel.levels("2021 ABC / biomass") == approx([0.075])


@pytest.mark.parametrize("area", BY_AREA)
def test_an_areas_exploitation_rate_is_its_catch_over_its_biomass(area):
    results = runs.two_strata()
    drawn = panels(results, "exploitation_rates")[area].line("Catch / biomass")
    assert drawn == approx(over_biomass(results, BY_AREA[area], area=area))


def test_a_species_exploitation_rate_lies_under_its_own_limits():
    results = runs.two_species()
    shown = panels(results, "exploitation_rates")
    for species, m in MORTALITY.items():
        rates = over_biomass(results, SPECIES_CATCH[species], species=species)
        assert shown[species].line("Catch / biomass") == approx(rates)
        assert shown[species].levels("2021 OFL / biomass") == approx([m])
        assert shown[species].levels("2021 ABC / biomass") == approx([0.75 * m])


def test_a_subareas_exploitation_rate_takes_its_share_of_the_latest_surveys():
    results = runs.with_other_areas()
    shown = panels(results, "exploitation_rates")
    # In 2019 the two surveys have the weights 6 and 9.
    inner = {2018: 3 / 12, 2019: (6 * 3 + 9 * 4) / (6 * 12 + 9 * 10)}
    for name, shares in {"Inner": inner, "Outer": {y: 1 - s for y, s in inner.items()}}.items():
        of_whole = over_biomass(results, runs.SUBAREA_CATCH[name])
        rates = {year: of_whole[year] / shares[year] for year in shares}
        assert shown[name].line("Catch / biomass") == approx(rates)
