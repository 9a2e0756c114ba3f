"""The tables that describe a model and its fit."""

import hashlib
import math

from by_age import AGES, WEIGHT, logistic, usual_tables
from report_runs import SURVEYED, TWO_SPECIES, aged, produced, smoothed, surveyed, synthesis
from shown import details, digits, places, shown, whole

COMPOSITIONS = ("fishery_age", "fishery_length", "survey_age")


def estimated(results, quantity, **key):
    row = results.estimates.get(quantity, **key)
    return row.estimate, row.se, row.lower, row.upper


def test_each_parameter_has_its_own_error_and_interval():
    results = smoothed()
    parameters = shown(results, "parameters")
    assert parameters.header == ["Parameter", "Of", "Estimate", "SE", "Lower 95%", "Upper 95%"]
    assert parameters.rows == [
        ["Process error SD", "", *digits(3, *estimated(results, "process_error_sd"))],
        [
            "Catchability",
            "longline",
            *digits(3, *estimated(results, "catchability", source="longline")),
        ],
    ]
    assert parameters.notes == ""


def test_a_parameter_of_one_stratum_is_named_for_it():
    results = smoothed(process_error="by_stratum")
    assert shown(results, "parameters").rows[:2] == [
        ["Process error SD", area, *digits(3, *estimated(results, "process_error_sd", area=area))]
        for area in ("West", "East")
    ]


def test_a_parameter_of_one_species_is_named_for_it():
    results = produced(TWO_SPECIES, catchability=1)
    assert [row[1:] for row in shown(results, "parameters").rows if row[0] == "Growth rate a"] == [
        [species, *digits(3, *estimated(results, "growth_rate", species=species))]
        for species in ("Dusky", "Harlequin")
    ]


def test_a_fixed_parameter_has_no_error_and_a_weight_has_whole_tons():
    fixed = shown(aged(), "parameters")
    assert fixed.row("SD of log recruitment") == ["", "0.6", "n/a", "n/a", "n/a"]
    assert "no standard error (SE) is fixed" in fixed.notes
    capacity = shown(produced(), "parameters").row("Carrying capacity k (t)")
    assert capacity[1:] == whole(*estimated(produced(), "carrying_capacity"))


def test_the_parameters_have_the_fits_m_and_not_the_rules():
    results = aged({"harvest": {"rule": "tier5", "natural_mortality": 0.1}}, reweighting=None)
    fitted = estimated(results, "natural_mortality", source="estimator")
    assert shown(results, "parameters").row("M (natural mortality rate)")[1:] == digits(3, *fitted)


def test_stock_synthesis_parameters_are_as_it_wrote_them():
    parameters = shown(synthesis(), "parameters")
    assert parameters.lines == [
        "Parameter | Estimate | SE | Minimum | Maximum | Note",
        "SR_LN(R0) | 6.9 | 0.11 | 3 | 12 | ",
    ]
    assert "has 1 deviation" in parameters.notes and "and 2 fixed" in parameters.notes
    edits = {"6.9 1 1 3 12 6.9 6.9 OK": "11.9876 1 1 3 12 6.9 6.9 HI"}
    bounded = shown(synthesis(edits=edits), "parameters")
    assert bounded.row("SR_LN(R0)") == ["11.99", "0.11", "3", "12", "Near a bound"]


def test_each_component_has_its_own_statistics():
    results = aged()
    statistics, value = shown(results, "fit_statistics"), results.estimates.value
    columns = {
        "Neg. log-likelihood": ("nll", 2),
        "RMSE": ("rmse", 3),
        "SDNR": ("sdnr", 2),
        "OSA SDNR": ("osa_sdnr", 2),
        "Input N": ("input_sample_size", 0),
        "Effective N": ("effective_sample_size", 0),
        "Weight": ("composition_weight", 3),
    }
    assert statistics.header == ["Component", *columns]
    labels = ("Fishery age", "Fishery length", "Survey age")
    for label, source in zip(labels, COMPOSITIONS, strict=True):
        expected = [places(n, value(name, source=source))[0] for name, n in columns.values()]
        assert statistics.row(f"{label} compositions") == expected
    assert statistics.rows[-1] == ["Total", *places(2, value("nll", source="total")), *[""] * 6]


def test_the_criteria_follow_from_the_likelihood_and_the_counts():
    nll = smoothed().estimates.value("nll", source="total")
    aic, bic = places(2, 2 * nll + 2 * 2, 2 * nll + 2 * math.log(14))
    # Eleven surveys and three values of the index give a process error and a catchability.
    expected = f"Parameters: 2. Data points: 14. AIC: {aic}. BIC: {bic}."
    assert shown(smoothed(), "fit_statistics").notes.startswith(expected)


def test_the_schedules_at_age_are_those_of_the_config_and_the_fit():
    results = aged()
    schedules, value = shown(results, "life_history"), results.estimates.value
    assert [row[0] for row in schedules.rows] == [str(age) for age in AGES]
    assert list(schedules.column("Weight (g)").values()) == digits(4, *WEIGHT)
    assert list(schedules.column("Mature").values()) == places(3, *logistic(AGES - 6))
    for fleet in ("fishery", "survey"):
        a50, slope = (value(f"selectivity_{name}", source=fleet) for name in ("a50", "slope"))
        curve = logistic(slope * (AGES - a50))
        assert list(schedules.column(f"Selectivity {fleet}").values()) == places(3, *curve)


def test_selectivity_that_changes_is_that_of_the_last_year():
    blocks = {1990: "logistic", 2010: "logistic", 2024: {"mean_of": [1990, 2010]}}
    results = aged(selectivity={"blocks": blocks}, reweighting=None)

    def curve(source):
        value = results.estimates.value
        a50, slope = (value(f"selectivity_{name}", source=source) for name in ("a50", "slope"))
        return logistic(slope * (AGES - a50))

    schedules, mean = (
        shown(results, "life_history"),
        (curve("fishery_1990") + curve("fishery_2010")) / 2,
    )
    assert "in 2024" in schedules.caption and schedules.header[0] == "Age"
    assert list(schedules.column("Selectivity fishery").values()) == places(3, *mean)


def test_a_sample_size_is_the_input_times_its_compositions_weight():
    results = aged()
    sizes = shown(results, "sample_sizes")
    for source in COMPOSITIONS:
        name, weight = (
            source.replace("_", " "),
            results.estimates.value("composition_weight", source=source),
        )
        given = {
            str(year): whole(n * weight)[0] for year, n, *_ in usual_tables()[f"{source}s"][1:]
        }
        assert {year: n for year, n in sizes.column(f"{name} Input").items() if n} == given
        rows = [row for row in details(results, "compositions") if row["source"] == source]
        effective = {str(row["year"]): whole(row["effective_sample_size"])[0] for row in rows}
        assert {year: n for year, n in sizes.column(f"{name} Effective").items() if n} == effective


def test_the_weights_go_from_one_to_those_of_the_fit():
    results = aged()
    steps = shown(results, "reweighting")
    assert steps.lines[:2] == [
        "Iteration | fishery age | fishery length | survey age",
        "0 | 1.000 | 1.000 | 1.000",
    ]
    weights = [results.estimates.value("composition_weight", source=s) for s in COMPOSITIONS]
    assert steps.rows[-1] == [str(len(steps.rows) - 1), *places(3, *weights)]


def test_each_check_has_its_own_outcome():
    checks = shown(synthesis(edits={"Level: 2e-05": "Level: 0.003"}), "convergence")
    assert checks.header == ["Check", "Outcome", "Detail"]
    assert (checks.row("Gradient")[0], checks.row("Hessian")[0]) == ("Warning", "Passed")
    assert "0.003" in checks.row("Gradient")[1]


def test_the_settings_are_those_that_the_config_states():
    assert shown(surveyed(), "settings").column("Value") == {
        "estimator.method": "survey_average",
        "estimator.survey": "survey.csv",
        "estimator.weighting": "last",
        "harvest.rule": "tier5",
        "harvest.natural_mortality": "0.1",
        "harvest.recommended_abc.amount": "560, 520",
        "harvest.recommended_abc.reason": "Few young fish.",
        "apportionment.method": "recent_surveys",
        "apportionment.weights": "1",
    }


def test_each_input_has_its_own_years_and_hash(tmp_path):
    inputs = shown(surveyed(seed=7), "inputs")
    assert inputs.header == ["File", "Years", "Units", "SHA-256 begins"]
    for name, years in (("survey", "2016, 2018, 2020"), ("catch", "2018-2020")):
        file = tmp_path / f"{name}.csv"  # so that its line ends are those of the run's file
        file.write_text(SURVEYED[name], encoding="utf-8")
        digest = hashlib.sha256(file.read_bytes()).hexdigest()
        assert inputs.row(file.name) == [years, "t", digest[:12]]
    assert "Seed 7." in inputs.notes
