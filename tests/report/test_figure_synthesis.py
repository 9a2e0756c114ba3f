"""The figures of a Stock Synthesis run, against the made-up stock and its samples."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import assess
import ss_report
from assess.report import contents
from assess.report.figures import layout
from assess.report.figures.ticks import Ticks
from drawn import chart, panels
from figure_runs import Z95, save, saved
from shown import command
from ss_model import AGES, FIRST, LAST, LENGTHS, VIRGIN, Model
from ss_report import CV, changed, length_selectivity, report, write_run, write_with_compositions
from ss_samples import SURVEY, TRAWL, samples_of

MODEL = Model(survives=0.5)
SAMPLES = samples_of(MODEL)
YEARS = range(FIRST, LAST + 1)
AGED = {each.year: each for each in SAMPLES if each.fleet == TRAWL and each.is_used}
AT_LENGTH = [each for each in SAMPLES if each.fleet == SURVEY and each.kind == "AGE"]
SIX_DIGITS = 5e-5


@saved
def run():
    save(write_with_compositions(MODEL, estimator={"first_age": 1}))


def test_a_years_ages_have_females_above_and_males_below():
    years = panels(run(), "Trawl_age_fit")
    assert list(years) == [str(year) for year in AGED]
    expected = AGED[2015].expected
    assert years["2015"].line("Model, females") == approx(
        dict(enumerate(expected[:5], 1)), SIX_DIGITS
    )
    males = {age: -share for age, share in enumerate(expected[5:], 1)}
    assert years["2015"].line("Model, males") == approx(males, SIX_DIGITS)


def test_pearson_residuals_are_the_files():
    males = panels(run(), "Trawl_age_residuals")["Males"]
    unit = males.key()[2] / 2
    found = males.bubbles() | {at: -area for at, area in males.bubbles(hollow=True).items()}
    expected = {
        (year, age): unit * residual
        for year, each in AGED.items()
        for age, residual in enumerate(each.pearson[5:], 1)
    }
    assert found == approx(expected, SIX_DIGITS)


def pooled(samples, sex):
    fish, cells = sum(each.size for each in samples), {}
    for each in samples:
        for (own, at), share in zip(each.cells, each.expected, strict=True):
            cells[at] = cells.get(at, 0) + (own == sex) * each.size * share / fish
    return cells


def test_the_pool_weighs_each_year_by_its_fish_and_leaves_out_the_ages_at_length():
    found = panels(run(), "pooled_compositions")
    assert len(found) == 2 and len(panels(run(), "osa_residuals")) == 3
    line = found["Trawl age compositions: age (years)"].line("Model, females")
    assert line == approx(pooled(AGED.values(), 1), SIX_DIGITS)


def test_samples_with_compressed_tails_are_pooled_together_and_repeats_stand_apart():
    def cut(year, first, last):
        shares = np.arange(first, last + 1.0) / sum(range(first, last + 1))
        cells = tuple((1, age) for age in range(first, last + 1))
        figures = {"cells": cells, "counts": (10,) * len(cells), "expected": tuple(shares.tolist())}
        return replace(AGED[2015], year=year, sexes=1, **figures)

    samples = [cut(2013, 3, 5), cut(2014, 1, 4), cut(2015, 2, 5), cut(2015, 1, 3), cut(2016, 4, 4)]
    results = assess.run(write_with_compositions(samples=samples))
    line = chart(results, "pooled_compositions").points("Model, females")
    assert line == approx(np.array(sorted(pooled(samples, 1).items())), SIX_DIGITS)
    titles = ["2013", "2014", "2015, sample 1", "2015, sample 2", "2016"]
    assert list(panels(results, "Trawl_age_fit")) == titles
    years = {year for year, _ in chart(results, "Trawl_age_observed").bubbles()}
    assert years == {2013, 2014, 2015, 2015.5, 2016}


@pytest.mark.parametrize("old", [False, True])
def test_each_season_is_drawn_at_its_time_of_year(old):
    samples = [replace(AGED[2015], season=season) for season in (1, 2)]
    path = write_with_compositions(old=old, samples=samples, harvest=None)
    text = ss_report.with_second("season", report(old=old, samples=samples))
    if old:
        text = changed(
            r"^3_Survey 2014 1 .*", r"\g<0>\n3_Survey 2014 2 900 1000 0.2 -0.105 0", text
        )
    else:
        text = changed("Fleet_name Yr Obs", "Fleet_name Yr Time Obs", text)
        text = changed(r"^(3 Survey (\d+)) ", r"\1 \2.25 ", text)
        text = changed(
            r"^3 Survey 2014 .*", r"\g<0>\n3 Survey 2014 2014.75 900 1000 0.2 -0.105 0 1", text
        )
    Path("Report.sso").write_text(text)
    results = assess.run(path)
    observed = chart(results, "Survey_fit").line("Observed")
    assert observed[2014.75] == 900 and 2014.25 in observed
    assert chart(results, "residuals").line()[2014.75] == approx(-0.105 / 0.2)
    assert list(panels(results, "Trawl_age_fit")) == ["2015, season 1", "2015, season 2"]
    bubbles = panels(results, "Trawl_age_observed")["Females"].bubbles()
    assert {year for year, _ in bubbles} == {2015.25, 2015.75}


@pytest.mark.parametrize(("sex", "title"), [(1, "females"), (2, "males")])
def test_mean_age_at_length(sex, title):
    panel = panels(run(), "Survey_age_at_length_mean_age")["2016"]
    own = [each for each in AT_LENGTH if (each.year, each.sexes) == (2016, sex)]
    for label, column in (("Observed", "observed"), ("Model", "expected")):
        means = {each.lengths[0]: np.dot([1, 2, 3], getattr(each, column)) for each in own}
        assert panel.line(f"{label}, {title}") == approx(means, SIX_DIGITS)


def test_residuals_of_the_ages_at_length():
    panel = panels(run(), "Survey_age_at_length_residuals_by_length")["2014"]
    unit = panel.key()[2] / 2
    found = panel.bubbles() | {at: -area for at, area in panel.bubbles(hollow=True).items()}
    expected = {
        (each.lengths[0], age if each.sexes == 1 else -age): unit * residual
        for each in AT_LENGTH
        for age, residual in enumerate(each.pearson, 1)
        if each.year == 2014 and abs(residual) > 0.02
    }
    assert found == approx(expected, SIX_DIGITS) and len(found) > 8


def test_growth_has_the_band_of_the_fish():
    growth = chart(run(), "growth")
    assert growth.line("Males") == dict(enumerate(LENGTHS))
    lower, upper = growth.band("Females")
    assert [lower[4], upper[4]] == approx([56 - Z95 * 4, 56 + Z95 * 4])
    given = changed(
        "^End_year", "Empirical_wt_at_age(0,1): 1\nEnd_year", changed("^Lsel 1 .*\n", "")
    )
    assert "growth" not in assess.run(write_run(text=given)).details


def test_selectivity_at_length_is_the_last_years_of_the_fleets_that_have_one():
    (title, panel), *others = panels(run(), "length_selectivity").items()
    assert (title, others) == ("Trawl", [])
    for sex, label in enumerate(("Selectivity, females", "Selectivity, males")):
        expected = {length: length_selectivity(sex, length) for length in LENGTHS}
        assert panel.line(label) == approx(expected, SIX_DIGITS)
    assert panel.line("Retention") == {LENGTHS[age]: age > 2 for age in AGES}


def test_deviations_stand_at_their_year_classes_whatever_the_first_age():
    panel = chart(run(), "recruitment_deviations")
    assert panel.line("Fitted to the curve") == {2018: -0.5}
    assert [end[2018] for end in panel.whiskers()] == approx([-0.5 - Z95 / 4, -0.5 + Z95 / 4])
    text = changed("^4 Main_RecrDev_2018 (.*) 0.25 ", r"4 Early_InitAge_2 \1 0 ")
    panel = chart(assess.run(write_run(text=text)), "recruitment_deviations")
    assert panel.line("Fitted to the curve") == {FIRST - 2: -0.5}


def test_depletion_and_fishing_intensity():
    virgin = ss_report.spawners(MODEL, VIRGIN)
    depletion = {year: ss_report.spawners(MODEL, year) / virgin for year in YEARS}
    assert chart(run(), "depletion").line() == approx(depletion, SIX_DIGITS)
    upper = chart(run(), "depletion").band()[1]
    assert upper[2015] == approx(depletion[2015] * np.exp(Z95 * CV), SIX_DIGITS)
    intensity = chart(run(), "fishing_intensity")
    assert intensity.line("Estimate") == approx({y: 1 - MODEL.spr(y) for y in YEARS}, SIX_DIGITS)
    lower, upper = intensity.band("Estimate")
    assert upper[2015] - lower[2015] == approx(2 * Z95 * CV * (1 - MODEL.spr(2015)), 0.02)


def test_landings_and_discards_are_stacked_by_fleet():
    def amounts(of, fleet):
        return {year: of(MODEL.numbers[year], year, MODEL.f(year), fleet) for year in YEARS}

    found, landed = panels(run(), "landings_and_discards"), amounts(MODEL.landed, 0)
    assert found["Landings"].feet("Pot") == approx(landed, SIX_DIGITS)
    assert found["Landings"].bars("Pot") == approx(amounts(MODEL.landed, 1), SIX_DIGITS)
    discards = {year: caught - landed[year] for year, caught in amounts(MODEL.caught, 0).items()}
    assert found["Discards"].bars("Trawl") == approx(discards, 1e-3)


def test_both_panels_fold_the_same_small_fleets():
    rows = [
        {
            "source": f"Fleet {n}",
            "year": LAST,
            "landings": 20 - n,
            "discards": n,
            "dead_discards": n,
        }
        for n in range(1, 10)
    ]
    found = panels(replace(run(), details={"landings": rows}), "landings_and_discards")
    assert found["Landings"].labels == found["Discards"].labels
    assert [panel.bars("2 others") for panel in found.values()] == [{LAST: 23}, {LAST: 17}]


def test_the_chart_of_data_has_the_years_that_were_fitted():
    ax = chart(run(), "data_by_year").ax
    labels = dict(
        zip(
            ax.get_yticks(),
            ax.yaxis.get_major_formatter().format_ticks(ax.get_yticks()),
            strict=True,
        )
    )
    assert {labels[line.get_ydata()[0]]: list(line.get_xdata()) for line in ax.lines} == {
        "Fishery: catch": list(YEARS),
        "Survey: index": list(ss_report.SURVEY_ERRORS),
        "Trawl: age compositions": list(AGED),
        "Survey: length compositions": [2014, 2016, 2018],
        "Survey: ages at length": [2014, 2016],
    }


def test_the_chart_of_data_is_described_by_its_rows():
    (figure,) = (f for d, f in contents.figures_of(run()) if d.name == "data_by_year")
    assert "Trawl: age compositions, 2013 to 2020;" in layout.paint(figure.grid, Figure(), "")


def test_a_comparison_draws_each_models_new_observations():
    ss_report.write_finished("peel", Model(peel=3), edits={"3 Survey 2014 ": "3 Survey 2014 1"})
    write_run(alternatives={"peel": {"estimator": {"report": "peel/Report.sso"}}})
    assert not command(
        "compare", "stock.yaml", "--models", "peel,base", "--no-report", "--out", "out"
    )
    panel = chart(assess.read("out"), "compare_Survey_fit")
    assert list(panel.line("Observed")) == [2012, 2014, 2016]
    assert list(panel.line("New or revised in base")) == [2014, 2018, 2020]


def painted(results, name):
    (figure,) = (f for d, f in contents.figures_of(results) if d.filled(f.of) == name)
    layout.paint(figure.grid, canvas := Figure(), "")
    return canvas


def test_panels_share_their_limits_and_keep_their_frames_at_their_edges():
    axes = painted(run(), "Trawl_age_fit").axes
    assert len({(*ax.get_xlim(), *ax.get_ylim()) for ax in axes}) == 1
    low, high = axes[0].get_ylim()
    assert low < -max(max(each.observed[5:]) for each in AGED.values())
    assert high > max(max(each.observed[:5]) for each in AGED.values())
    for side, end in (("left", 0), ("bottom", 1)):
        spine = axes[0].spines[side]
        assert spine.get_transform().transform((0, 0))[end] == approx(axes[0].bbox.p0[end])


def test_an_axis_names_its_billions():
    text = changed(r"^(1 \d{4} TIME 1 \S+ \S+) \S+", r"\1 9e+10", report(Model(eggs=True)))
    canvas = painted(assess.run(write_run(text=text, harvest=None)), "spawning_biomass")
    (ticks,) = (each for each in canvas.artists if isinstance(each, Ticks) and not each.is_below)
    assert ticks.labels[0] == "0" and ticks.labels[4e10] == "40 billion"


def test_a_fleets_name_stays_text_in_the_chart_of_data():
    name = r"$\unknown{$"  # as mathematics, it could not be drawn
    config = write_run(text=report(Model()).replace("Survey", name), harvest=None)
    assert not command("run", config, "--out", "out")
    assert Path("out/figures/data_by_year.png").is_file()
    canvas = painted(assess.read("out"), "data_by_year")
    (ticks,) = (each for each in canvas.artists if isinstance(each, Ticks) and not each.is_below)
    assert f"{name}: index" in ticks.labels.values()
