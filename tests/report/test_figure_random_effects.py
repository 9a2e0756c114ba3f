"""What the chapter draws and says of random effects."""

from functools import cache
from tempfile import TemporaryDirectory

import pytest
from pytest import approx

import assess
from assess.report.contents import figures_of
from assess.report.methods import fit_notes
from drawn import chart, panels
from noisy_stock import NoisyStock
from shown import passage, shown
from slow_state_space import FREE, ON, SURVEY

CHANGES = {
    "recruitment.correlation": 0.25,
    "numbers": ON | {"year_correlation": FREE, "bias_correction": False},
    "fishery.ages.likelihood": "logistic_normal",
    "fishery.selectivity": {"deviations": ON | {"sd": 0.05, "scale": "logit"}},
    f"{SURVEY}.catchability": {"value": 1, "random_walk": ON | {"sd": 0.03}},
    "information": "expected",
}


@cache
def results():
    stock, harvest = NoisyStock(year_count=20, numbers_sigma=0.3, sample_size=200), "tier3"
    with TemporaryDirectory() as folder:
        return assess.run(stock.write(CHANGES, folder=folder, harvest=harvest))


def caption(name):
    return next(each.caption for own, each in figures_of(results()) if own.filled(each.of) == name)


def signed(panel):
    """Each bubble's area, in units of its legend's key."""
    (key,) = (float(label) for label in panel.labels if label.startswith("+"))
    (area,) = next(
        c for c in panel.ax.collections if c.get_label().strip() == f"{key:+g}"
    ).get_sizes()
    areas = panel.bubbles() | {at: -each for at, each in panel.bubbles(hollow=True).items()}
    return {at: each * key / area for at, each in areas.items()}


def test_the_process_errors_are_drawn_by_year_and_age():
    errors = {(r["year"], r["age"]): r["error"] for r in results().details["process_errors"]}
    assert len(errors) == 19 * 7 and signed(chart(results(), "process_errors")) == approx(errors)


def test_log_ratio_residuals_are_drawn_where_there_are_any_and_named_as_such():
    rows = [row for row in results().details["compositions"] if row["source"] == "fishery_age"]
    residuals = {(r["year"], r["bin"]): r["residual"] for r in rows if r["residual"] is not None}
    assert len(residuals) <= 20 * 7
    assert signed(chart(results(), "fishery_age_residuals")) == approx(residuals)
    assert caption("fishery_age_residuals").startswith("Log-ratio residuals")
    assert caption("survey_age_residuals").startswith("Pearson residuals")


def test_one_step_residuals_are_drawn_for_catch_too_and_say_what_they_assume():
    drawn, details = panels(results(), "one_step_residuals"), results().details
    for title, name in (("", "index_fits"), ("catch", "catch_residuals")):
        (panel,) = (each for own, each in drawn.items() if (own.lower() == "catch") == bool(title))
        assert panel.line() == approx({r["year"]: r["one_step_residual"] for r in details[name]})
    assert "approximately" in caption("one_step_residuals")
    said = caption("osa_residuals")
    assert "Log-ratio residuals approximately integrate" in said and "as known" in said


@pytest.mark.parametrize(
    "words",
    [
        "Its observed catch has a given CV in each year, and the model predicts its median.",
        "with a standard deviation that is estimated. They have no bias correction.",
        "so they use the median survival.",
        "The fishery age compositions are logistic-normal.",
        "Any other composition",
        "The deviations of recruitment are first-order autoregressive, "
        "with a correlation between years "
        "that is fixed at 0.25. Their innovations have a standard deviation that is estimated.",
        "initial numbers-at-age are independent. They have recruitment's standard deviation.",
        "The deviations of the numbers at older ages are first-order autoregressive",
        "selectivity (fishery) are independent. They have a standard deviation of 0.05.",
        "catchability (survey) are a random walk. Their steps have a standard deviation of 0.03.",
        "is the expected information",
        "Projections draw each year's recruitment independently.",
    ],
)
def test_the_chapter_says_what_is_integrated_and_how(words):
    assert words in passage(results(), "model").replace("’", "'")


def test_the_summary_gives_the_recent_process_error_that_the_advice_leaves_out():
    recent = [r["error"] for r in results().details["process_errors"] if r["year"] >= 2020]
    mean = f"{sum(recent) / 35:+.3f}".replace("-", "−")
    assert f"whose recent mean is {mean} per year" in " ".join(fit_notes(results()))


def test_the_tables_name_the_new_parameters_and_components():
    parameters, statistics = shown(results(), "parameters"), shown(results(), "fit_statistics")
    sigma = results().estimates.value("numbers_sigma")
    assert float(parameters.row("SD of process error in numbers")[1]) == approx(sigma, rel=0.01)
    assert float(parameters.row("SD of the steps in catchability")[1]) == 0.03
    nll = results().estimates.value("nll", source="integration")
    assert statistics.row("Integration of the random effects")[0] == f"{nll:,.2f}"
    assert "The total is the marginal likelihood" in statistics.notes
