"""The figures of the advice: shares, the phase plane, the scenarios and the OFL's distribution."""

import math
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from pytest import approx
from scipy import stats

import figure_runs as runs
from assess.report.figures.layout import paint
from assess.report.figures.marks import single
from assess.report.figures.point_labels import label_points
from by_age import YEARS
from drawn import chart, each_figure, panels
from figure_runs import column, estimated, intervals, near

SURVEYED = range(2012, 2021)  # from the first survey of the East


def shares_of(biomass):
    """{area: {year: share}}, from the same of biomass."""
    return {
        area: {year: own[year] / sum(each[year] for each in biomass.values()) for year in own}
        for area, own in biomass.items()
    }


def test_each_areas_share_is_its_biomass_over_the_total():
    results = runs.two_strata()
    panel = chart(results, "apportionment")
    biomass = {area: estimated(results, "biomass", SURVEYED, area=area) for area in runs.SURVEY}
    for area, shares in shares_of(biomass).items():
        assert panel.line(area) == approx(shares)
        assert panel.band(area) == near(intervals(results, "area_share", SURVEYED, area=area))


def test_shares_from_a_fit_of_their_own_are_that_fits():
    results = runs.with_other_areas()
    panel = chart(results, "apportionment")
    biomass = {a: column(results, "apportionment_fits", "predicted", area=a) for a in runs.SURVEY}
    for area, shares in shares_of(biomass).items():
        assert panel.line(area) == approx(shares)


def test_each_of_five_areas_shares_has_a_panel():
    results, areas = runs.with_strata(5), [f"S{n}" for n in range(1, 6)]
    biomass = {area: estimated(results, "biomass", range(2016, 2021), area=area) for area in areas}
    shown = {title: panel.line() for title, panel in panels(results, "apportionment").items()}
    assert shown == {area: approx(shares) for area, shares in shares_of(biomass).items()}


def relative(results, year, **key):
    """Spawning biomass over B35%, and F over F35%."""
    value = results.estimates.value
    return (
        value("spawning_biomass", year=year, **key) / (0.35 * value("b100")),
        value("fishing_mortality", year=year, **key) / value("f35"),
    )


def test_the_phase_plane_is_relative_to_b35_and_f35_and_goes_on_by_scenario_2():
    results = runs.aged()
    panel = chart(results, "phase_plane")
    points = {year: relative(results, year) for year in YEARS}
    assert panel.points("Estimated") == approx(np.array(list(points.values())))
    points |= {year: relative(results, year, scenario="2") for year in (2025, 2026)}
    ahead = [points[year] for year in (2024, 2025, 2026)]
    assert panel.points("Projected, scenario 2") == approx(np.array(ahead))
    assert panel.notes() == {str(year): approx(points[year]) for year in (1990, 2024, 2025, 2026)}


@pytest.mark.parametrize(("run", "closed_below"), [(runs.aged, 0.2), (runs.synthesis, 0)])
def test_the_control_rules_fall_from_b40_and_close_at_b20_for_sea_lion_prey(run, closed_below):
    results = run()
    panel, value = chart(results, "phase_plane"), results.estimates.value
    x, ofl = panel.points("OFL rule").T
    ramp = np.clip((x * 0.35 / 0.4 - 0.05) / 0.95, 0, 1)
    assert ofl == approx(ramp)
    assert x[0] == 0 and x[-1] > max(0.4 / 0.35, *panel.points("Estimated")[:, 0])
    abc = np.where(x * 0.35 < closed_below, 0, ramp * value("f40") / value("f35"))
    assert panel.points("Maximum ABC rule") == approx(np.column_stack([x, abc]))


@each_figure("projected_catch", "projected_spawning_biomass")
def test_each_scenarios_mean_and_interval_stand_under_its_number(name):
    results, quantity = runs.aged(), name.removeprefix("projected_")
    shown = {title.partition(":")[0]: panel for title, panel in panels(results, name).items()}
    assert list(shown) == list("1234567")
    unfished = results.estimates.value("b100")
    levels = [0.4 * unfished, 0.35 * unfished] if quantity == "spawning_biomass" else []
    for scenario, panel in shown.items():
        key = (results, quantity, range(2024, 2038))
        assert panel.line("Mean") == approx(estimated(*key, scenario=scenario))
        assert panel.band("Mean") == near(intervals(*key, scenario=scenario))
        assert panel.levels("B40%") + panel.levels("B35%") == approx(levels)


def test_the_scenario_of_no_fishing_catches_nothing_after_this_year():
    catch = panels(runs.aged(), "projected_catch")["5: No fishing"].line("Mean")
    assert catch.pop(2024) > 0 and set(catch.values()) == {0}


LOG_SD = math.sqrt(math.log(1 + 0.3**2))
FACTORS = {
    "M (per year)": stats.uniform(0.1, 0.2),
    "Biomass (t)": stats.lognorm(LOG_SD, scale=10_000 / math.sqrt(1 + 0.3**2)),
}


@pytest.mark.parametrize("title", FACTORS)
def test_a_factor_of_the_ofl_is_drawn_with_its_own_density_and_median(title):
    panel, truth = panels(runs.distribution(), "ofl_distribution")[title], FACTORS[title]
    heights, edges = panel.steps()
    # These are random draws, whose shares are good to about half a percent.
    assert np.cumsum(heights * np.diff(edges)) == approx(truth.cdf(edges[1:]), abs=0.005)
    assert truth.cdf(panel.uprights()) == approx([0.5], abs=0.005)


def test_a_fixed_factor_is_a_line_and_the_ofl_is_marked_at_its_median():
    results = runs.distribution()
    shown = panels(results, "ofl_distribution")
    assert shown["Ratio of F at MSY to M"].uprights() == approx([0.8])
    heights, edges = shown["OFL (t)"].steps()
    saved = column(results, "distributions", "density", by="upper", quantity="ofl")
    assert dict(zip(edges[1:], heights, strict=True)) == approx(saved)
    ofl = results.estimates.value("ofl", year=2021)
    assert shown["OFL (t)"].uprights() == approx([ofl], rel=1e-3)  # it is read off the bins


def label_boxes(ax):
    """Of the text alone, without its line."""
    renderer = FigureCanvasAgg(ax.figure).get_renderer()
    for each in ax.texts:
        each.update_positions(renderer)
    return [Text.get_window_extent(each, renderer) for each in ax.texts]


def assert_labels_are_clear(ax):
    boxes = label_boxes(ax)
    assert len(boxes) == 4 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    for box in boxes:
        assert all(ax.bbox.contains(*corner) for corner in box.corners())
        paths = (ax.transData.transform_path(line.get_path()) for line in ax.lines)
        assert not any(path.intersects_bbox(box, filled=False) for path in paths)


@pytest.mark.parametrize("run", [runs.aged, runs.synthesis])
def test_the_phase_planes_years_cover_no_line_and_no_other_year(run):
    assert_labels_are_clear(chart(run(), "phase_plane").ax)


@pytest.mark.parametrize("seed", range(5))
def test_points_that_nearly_coincide_still_get_labels_that_can_be_read(seed):
    rng = np.random.default_rng(seed)
    track = rng.uniform(0.1, 0.9, 2) + rng.normal(0, 0.004, (4, 2)).cumsum(axis=0)
    hidden = (np.nan, np.nan)  # as a confidential year is

    def draw(ax):
        ax.plot(*np.vstack([track, hidden]).T)
        ax.plot(*hidden)
        ax.set(xlim=(0, 1), ylim=(0, 1))
        points = {str(2020 + i): tuple(point) for i, point in enumerate(track)}
        label_points(ax, points | {"2019": hidden}, 3.2)

    (figure,), canvas = single("", draw, "F", "B", height=3.2), Figure()
    paint(figure.grid, canvas, "")
    assert_labels_are_clear(canvas.axes[0])
