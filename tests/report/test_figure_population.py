"""The figures of the stock through time: its series, its recruits and its production."""

from itertools import pairwise

import numpy as np
from pytest import approx

import figure_runs as runs
from by_age import YEARS, usual_tables
from drawn import chart, each_figure, panels
from figure_runs import SPECIES_CATCH, SPECIES_SURVEY, SPECIES_YEARS, estimated, intervals, near
from made_up import table
from report_runs import TWO_SPECIES, following, produced, smoothed, synthesis
from shown import shown
from ss_model import FIRST, LAST, Model
from ss_report import spawners

RECRUITED, AT_THE_MEAN = range(1990, 2023), (2023, 2024)


def born(by_year):
    """Recruits are 2 years old."""
    return {year - 2: value for year, value in by_year.items()}


@each_figure("biomass", "spawning_biomass", "fishing_mortality")
def test_a_series_is_drawn_in_its_interval_without_the_projected_years(name):
    results = runs.aged()
    panel = chart(results, name)
    assert panel.line("Estimate") == approx(estimated(results, name, YEARS))
    assert panel.band("Estimate") == near(intervals(results, name, YEARS))


def test_only_spawning_biomass_has_lines_at_40_and_35_percent_of_the_unfished():
    results = runs.aged()
    panel, unfished = chart(results, "spawning_biomass"), results.estimates.value("b100")
    assert panel.levels("B40%") + panel.levels("B35%") == approx([0.4 * unfished, 0.35 * unfished])
    assert chart(results, "biomass").labels == {"Estimate"}


def test_a_smoothed_total_is_shaded_until_every_stratum_has_been_surveyed():
    results = runs.two_strata()
    years = range(2010, 2023)  # the random walk is carried through the advice years
    west, east = (estimated(results, "biomass", years, area=area) for area in ("West", "East"))
    total = {year: west[year] + east[year] for year in years}
    panel = chart(results, "biomass")
    assert panel.line("Estimate") == approx(total)
    assert list(shown(results, "biomass").column("Total Estimate")) == list(map(str, years))
    assert panel.boxes()[:, :2].tolist() == [[2010, 2012]]
    assert not chart(runs.with_strata(5), "biomass").boxes().size


@each_figure("biomass", "spawning_biomass")
def test_the_last_accepted_run_is_drawn_in_this_years_unit_without_its_projections(name):
    other, catch = Model(), table("year,catch; 2020,226; 2021,300")
    last = {"model": other, "units": {"biomass": "kt", "numbers": "millions"}}
    later = {"tables": {"catch": catch}, "catch": "catch.csv", "assessment_year": 2021}
    results = following(synthesis, last, report={"last_run": "last"}, **later)
    in_kt = {
        year: other.biomass(other.numbers[year]) if name == "biomass" else spawners(other, year)
        for year in range(FIRST, LAST + 1)
    }
    drawn = chart(results, name).line("2020 assessment")
    assert drawn == approx({year: 1000 * value for year, value in in_kt.items()}, rel=1e-5)


def test_the_last_run_of_a_complex_stands_beside_its_total_alone():
    last, now = ({"tables": TWO_SPECIES, "process_sd": sd} for sd in (0.05, 0.01))
    config = {"assessment_year": 2021, "report": {"last_run": "last"}}
    catch = [*TWO_SPECIES["catch"], (2021, "Dusky", 100), (2021, "Harlequin", 50)]
    now["tables"] = TWO_SPECIES | {"catch": catch}
    drawn = panels(following(produced, last, config=config, **now), "biomass")
    assert [title for title in drawn if "2020 assessment" in drawn[title].labels] == ["Total"]
    expected = estimated(produced(**last), "biomass", range(2017, 2021))
    assert drawn["Total"].line("2020 assessment") == approx(expected)


def test_an_update_does_not_draw_its_kept_fit_twice():
    update = {"estimator": None, "update_of": "last", "assessment_year": 2021}
    assert "2020 assessment" not in chart(following(smoothed, config=update), "biomass").labels


def test_each_species_and_their_total_have_a_filtered_and_a_smoothed_biomass():
    results, years = runs.two_species(), range(2013, 2022)
    drawn = panels(results, "biomass")
    for title, species in {"Dusky": "Dusky", "Harlequin": "Harlequin", "Total": ""}.items():
        for label, quantity in {"Filtered": "biomass", "Smoothed": "smoothed_biomass"}.items():
            key = (results, quantity, years)
            assert drawn[title].line(label) == approx(estimated(*key, species=species))
            assert drawn[title].band(label) == near(intervals(*key, species=species))


def test_each_species_has_its_own_fishing_mortality_and_there_is_no_total():
    results = runs.two_species()
    drawn = panels(results, "fishing_mortality")
    assert {title: panel.line("Estimate") for title, panel in drawn.items()} == {
        species: approx(estimated(results, "fishing_mortality", SPECIES_YEARS, species=species))
        for species in SPECIES_CATCH
    }


@each_figure(
    "earlier_biomass",
    "earlier_spawning_biomass",
    "earlier_recruitment",
    "earlier_fishing_mortality",
)
def test_an_earlier_assessments_series_is_drawn_beside_ours(name):
    results, quantity = runs.aged(), name.removeprefix("earlier_")
    panel, (header, *rows) = chart(results, name), usual_tables()["truth"]
    assert panel.line("Simulated truth") == approx({r[0]: r[header.index(quantity)] for r in rows})
    assert panel.line("This assessment") == approx(estimated(results, quantity, YEARS))


def test_each_earlier_assessment_keeps_its_own_years():
    panel = chart(runs.two_strata(), "earlier_biomass")
    assert panel.line("2016 model") == {2014: 18_000, 2016: 15_500}
    assert panel.line("2018 model") == {2016: 14_000, 2018: 12_500}


def test_each_species_earlier_assessment_has_its_own_figure():
    results = runs.two_species()
    for species, old in {"Dusky": {2015: 18_000}, "Harlequin": {2016: 5100}}.items():
        panel = chart(results, f"earlier_biomass {species}")
        ours = estimated(results, "biomass", range(2013, 2022), species=species)
        assert (panel.line("Old"), panel.line("This assessment")) == (old, approx(ours))


def test_recruits_stand_at_their_year_class_and_only_the_estimated_have_intervals():
    results = runs.aged()
    panel = chart(results, "recruitment")
    for label, years in {"Estimated": RECRUITED, "Not estimated": AT_THE_MEAN}.items():
        assert panel.bars(label) == approx(born(estimated(results, "recruitment", years)))
    assert panel.whiskers() == near(map(born, intervals(results, "recruitment", RECRUITED)))


def test_stock_synthesis_recruits_of_a_later_age_stand_at_their_year_class():
    numbers = Model().numbers
    at_two = {year: sum(sex[2] for sex in numbers[year]) for year in range(FIRST, LAST + 1)}
    bars = chart(runs.synthesis(), "recruitment").bars("Estimated")
    assert bars == approx(born(at_two), rel=5e-6)  # the report has six digits


def test_spawners_are_paired_with_their_own_offspring_and_named_for_the_year_class():
    results = runs.aged()
    panel = chart(results, "spawners_and_recruits")
    recruits = born(estimated(results, "recruitment", RECRUITED))
    spawners = estimated(results, "spawning_biomass", range(1990, 2021))
    pairs = {str(year): (spawners[year], recruits[year]) for year in spawners}
    assert panel.points() == approx(np.array(list(pairs.values())))
    assert str(max(spawners, key=recruits.get)) in panel.notes()
    assert panel.notes().items() <= pairs.items()


def test_production_between_surveys_is_their_change_plus_the_catch_between_midyears():
    drawn = panels(runs.two_species(), "surplus_production")
    for species, surveys in SPECIES_SURVEY.items():
        catch, points = SPECIES_CATCH[species], []
        for (start, (before, _)), (end, (after, _)) in pairwise(surveys.items()):
            caught = sum(catch[year] + catch[year + 1] for year in range(start, end)) / 2
            points.append(((before + after) / 2, (after - before + caught) / (end - start)))
        assert drawn[species].points("Between surveys") == approx(np.array(points))


def test_the_production_curve_is_foxs_with_each_species_own_capacity():
    results = runs.two_species()
    drawn = panels(results, "surplus_production")
    for species in SPECIES_SURVEY:
        k = results.estimates.value("carrying_capacity", species=species)
        biomass, production = drawn[species].points("Fitted curve").T
        assert production == approx(0.15 * biomass * np.log(k / biomass))
        assert biomass[0] < 1 and biomass[-1] > drawn[species].points("Between surveys")[:, 0].max()
