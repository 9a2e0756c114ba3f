"""The figures of sexes, fisheries, what varies in time, and the stock-recruit curve."""

from functools import cache
from tempfile import TemporaryDirectory

import numpy as np
from pytest import approx

import assess
from assess.report.contents import figures_of
from assess.report.figures.marks import above_the_top, top_below_spikes
from drawn import chart, panels
from slow_general import SlowGeneral
from slow_recent import Recent
from two_sexes import AGES, OPTIONS, YEARS, estimator, example, stock, usual_tables

_WALKING = {"table": "mortality.csv", "multiplier": {"value": 1, "random_walk": 0.02}}


def slow_of(results, changes=None):
    rows = results.details["parameters"]
    values = {
        r["parameter"]: np.exp(r["estimate"]) if r["scale"] == "log" else r["estimate"]
        for r in rows
    }
    return SlowGeneral(estimator(changes), values)


@cache
def slow():
    return slow_of(example())


def fitted(changes):
    with TemporaryDirectory() as folder:
        results = assess.run(stock(changes, folder=folder))
    return results, slow_of(results, changes)


def by(keys, values):
    return approx(dict(zip(np.asarray(keys).tolist(), np.asarray(values).tolist(), strict=True)))


def test_males_hang_below_females_in_each_years_fit():
    years, shares = panels(example(), "trawl_age_fit"), slow().binned("trawl", "age", {}, 2000, 15)
    assert years["2000"].line("Model, females") == by(AGES, shares[0] / shares.sum())
    assert years["2000"].line("Model, males") == by(AGES, -shares[1] / shares.sum())
    shares = slow().binned("trawl", "age", {}, 1984, 15)
    assert years["1984"].line("Model, sexes combined") == by(
        AGES, shares.sum(axis=0) / shares.sum()
    )


def test_each_sex_has_a_panel_of_bubbles_on_one_scale():
    sexes = panels(example(), "trawl_age_observed")
    assert list(sexes) == ["Sexes combined", "Females", "Males"]
    (row,) = (r for r in usual_tables()["trawl_ages"] if r[:2] == (2000, "male"))
    share, area = next(iter(sexes["Females"].key().items()))
    assert sexes["Males"].bubbles()[2000, 5] == approx(row[3 + 4] / 150 * area / share)


def test_years_of_combined_sexes_are_pooled_apart():
    pooled = panels(example(), "pooled_compositions")
    each = [slow().binned("trawl", "age", {}, year, 15) for year in range(1990, 2024, 2)]
    males = np.mean([own[1] / own.sum() for own in each], axis=0)
    assert pooled["Trawl age compositions: age (years)"].line("Model, males") == by(AGES, -males)
    assert sum(pooled["Trawl age compositions, sexes combined: age (years)"].steps()[0]) == approx(
        1
    )


def test_selectivity_is_drawn_by_sex_where_the_sexes_differ():
    fleets, curves = panels(example(), "selectivity"), slow().selectivity
    assert fleets["longline"].line("Selectivity, males") == by(
        AGES, curves["longline"][1, -1] / curves["longline"].max()
    )
    assert fleets["survey"].line("Selectivity, both sexes") == by(
        AGES, curves["survey"][0, -1] / curves["survey"].max()
    )
    surface = panels(example(), "trawl_selectivity_surface")["Males"].cells()
    assert surface[1995, 5] == approx(curves["trawl"][1, 15, 4] / curves["trawl"][:, 15].max())


def test_each_fishery_has_a_line_under_the_stocks_f():
    drawn = chart(example(), "fishing_mortality")
    assert drawn.line("longline") == by(YEARS, slow().largest_f("longline"))
    assert drawn.line("All fisheries") == by(
        YEARS, slow().largest_f("longline") + slow().largest_f("trawl")
    )


def test_catchability_and_mortality_are_drawn_where_they_vary():
    q = slow().by_year["catchability", "survey"]
    assert chart(example(), "catchability").line() == by(YEARS[2:], q[2:])
    results, own = fitted(OPTIONS["the males' M as a difference from one that changes"])
    assert panels(results, "natural_mortality")["male"].line() == by(YEARS, own.m[1, :, 0])
    results, own = fitted(OPTIONS["a prior in every year"] | {"natural_mortality": _WALKING})
    walk = own.by_year["natural_mortality_multiplier", ""]
    assert chart(results, "mortality_multiplier").line() == by(YEARS, walk)
    assert "catchability" not in {declared.name for declared, _ in figures_of(results)}


def test_recruits_stand_about_the_curve_at_their_parents_biomass():
    results, own = fitted(OPTIONS["a Ricker curve in some years"])
    drawn, recruits = chart(results, "stock_recruit"), own.numbers[:, 1:, 0].sum(axis=0)
    spawners, expected = drawn.points("Curve").T
    assert expected == approx(own.expected_recruits(spawners))
    pairs, is_fitted = (
        np.column_stack([own.spawners[:-1], recruits]),
        np.isin(YEARS[1:], range(1985, 2021)),
    )
    assert drawn.points("Fitted to the curve") == approx(pairs[is_fitted])
    assert drawn.points("Not fitted to the curve") == approx(pairs[~is_fitted])

    drawn = chart(results, "recruitment_deviations")
    deviations = np.log(recruits / own.expected_recruits(own.spawners[:-1]))
    assert drawn.line("Fitted to the curve") == by(YEARS[:-1][is_fitted], deviations[is_fitted])
    (row,) = (r for r in results.details["recruitment_deviations"] if r["year"] == 2000)
    assert drawn.whiskers()[1][1999] == approx(deviations[19] + 1.96 * row["se"], rel=1e-4)


def test_the_yield_curve_peaks_at_msy():
    by_f, by_spawners = panels(example(), "yield_curve").values()
    recent = Recent(slow(), "msy")
    for f, catch in by_f.points("Equilibrium")[::10]:
        assert catch == approx(
            recent.recruits(f) * recent.catch(recent.per_recruit(f), f), abs=1e-3
        )
    at_msy = recent.at_msy()
    assert by_f.points("MSY")[0] == approx([at_msy["f_msy"], at_msy["msy"]], rel=1e-5)
    assert by_spawners.points("MSY")[0] == approx([at_msy["b_msy"], at_msy["msy"]], rel=1e-5)
    assert by_spawners.points("Equilibrium")[0] == approx([at_msy["b0"], 0])


def test_a_spike_is_cut_off_and_named():
    points = dict.fromkeys(range(1990, 2020), 0.1)
    assert top_below_spikes((points | {1995: 0.39}).values()) is None
    top = top_below_spikes((points := points | {1995: 3.5}).values())
    assert top == approx(0.2)
    assert above_the_top(points, top) == " The value for 1995 (3.5) is off the scale."


def test_only_the_fits_own_mortality_is_drawn_through_time():
    changes = OPTIONS["the males' M as a difference from one that changes"]
    last = [("quantity", "year", "value")]
    last += [(q, y, v) for q, v in (("natural_mortality", 0.3), ("abc", 9e4)) for y in (2024, 2025)]
    harvest = {"rule": "tier1", "natural_mortality": 0.25}
    results = assess.run(
        stock(changes, {"last": last}, last_assessment="last.csv", harvest=harvest)
    )
    drawn, own = panels(results, "natural_mortality"), slow_of(results, changes)
    assert list(drawn) == ["female", "male"]
    for sex, chart_of_sex in enumerate(drawn.values()):
        assert chart_of_sex.line() == by(YEARS, own.m[sex, :, 0])
    assert results.estimates.value("natural_mortality") == 0.25
