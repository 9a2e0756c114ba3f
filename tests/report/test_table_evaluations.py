"""The tables of each evaluation, and of growth."""

from dataclasses import replace
from statistics import fmean, median

import numpy as np
import pytest

from assess.results.estimates import Estimates
from made_up import Y
from report_runs import LOWERED, TWO_SPECIES, aged, evaluated, grown, produced, smoothed
from shown import details, digits, places, shown, tables_of, whole

ALTERNATIVES = {
    "higher_m": {"harvest": {"natural_mortality": 0.12}},
    "by_stratum": {"estimator": {"process_error": "by_stratum"}},
}
MODELS = ("base", *ALTERNATIVES)


def compared():
    config = {"alternatives": ALTERNATIVES}
    return evaluated(smoothed, "compare", "--bridge", ",".join(MODELS), config=config)


def of_models(quantity, **key):
    """From runs of their own. A higher M in the rule changes nothing of the fit."""
    higher_m = smoothed(config={"harvest": {"rule": "tier5", "natural_mortality": 0.12}})
    runs = smoothed(), higher_m, smoothed(process_error="by_stratum")
    return [run.estimates.value(quantity, **key) for run in runs]


def test_each_model_has_the_figures_of_its_own_run():
    comparison, aic, bic = shown(compared(), "comparison"), of_models("aic"), of_models("bic")
    assert comparison.header == ["Quantity", *MODELS]
    assert {label: cells for label, *cells in comparison.rows} == {
        "Parameters": ["2", "2", "3"],
        "Negative log-likelihood": places(2, *of_models("nll", source="total")),
        "AIC": places(2, *aic),
        "BIC": places(2, *bic),
        "AIC difference": places(2, *(each - min(aic) for each in aic)),
        "BIC difference": places(2, *(each - min(bic) for each in bic)),
        "M (natural mortality rate)": ["0.1", "0.12", "0.1"],
        "Biomass (t): 2020": whole(*of_models("biomass", year=2020)),
        "Share: West, 2021": [f"{s:.1%}" for s in of_models("area_share", area="West", year=2021)],
        "Share: East, 2021": [f"{s:.1%}" for s in of_models("area_share", area="East", year=2021)],
        "OFL (t): 2021": whole(*of_models("ofl", year=2021)),
        "ABC (t): 2021": whole(*of_models("abc", year=2021)),
    }


def test_each_models_fit_is_given_by_component():
    fits = shown(compared(), "comparison_of_fits")
    assert fits.header == ["Quantity", *MODELS]
    for title, quantity, decimals in (
        ("Negative log-likelihood", "nll", 2),
        ("RMSE", "rmse", 3),
        ("SDNR", "sdnr", 2),
    ):
        for source in ("survey", "longline"):
            expected = places(decimals, *of_models(quantity, source=source))
            assert fits.under(title).row(source.capitalize()) == expected
    assert fits.under("Negative log-likelihood").rows[-1][0].strip() == "Total"


def test_each_step_of_a_bridge_is_measured_from_the_one_before():
    first, second, third = of_models("abc", year=2021)
    bridge = shown(compared(), "bridge")
    assert bridge.header == ["Step", "Year", "ABC (t)", "Change (t)", "Change"]
    assert bridge.rows == [
        ["base", "2021", *whole(first), "", ""],
        ["higher_m", "2021", *whole(second, first / 5), "+20.0%"],
        ["by_stratum", "2021", *whole(third, third - second), f"{third / second - 1:+.1%}"],
    ]


def test_each_peel_is_judged_in_its_own_last_year():
    results = evaluated(smoothed, "retro", "--peels", 3)
    errors = [
        results.estimates.value("biomass", scenario=f"peel_{peel}", year=Y - peel)
        / smoothed().estimates.value("biomass", year=Y - peel)
        - 1
        for peel in (1, 2, 3)
    ]
    labels = ("To 2019", "To 2018", "To 2017", "Mohn's rho", "Peels used")
    expected = [*places(3, *errors, fmean(errors)), "3"]
    assert shown(results, "retrospective").column("Biomass") == dict(
        zip(labels, expected, strict=True)
    )


def test_a_peel_that_loses_a_stratum_fails_and_is_not_counted():
    retrospective = shown(evaluated(smoothed, "retro", "--peels", 9), "retrospective")
    assert retrospective.row("To 2011") == ["failed"]
    assert retrospective.row("Peels used") == ["8"]
    assert retrospective.notes.startswith("peel_9 failed.")


def test_a_profile_gives_the_change_from_the_best_fit_at_each_value():
    results = evaluated(smoothed, "profile", "process_error_sd", "--values", "0.1,0.2345,0.4")
    profile = shown(results, "profile_process_error_sd")
    components = shown(results, "profile_process_error_sd_components")
    amounts = ["Biomass (t): 2020", "OFL (t): 2021", "ABC (t): 2021"]
    assert profile.header == ["process_error_sd", "Change in NLL", *amounts]
    assert components.header == ["process_error_sd", "survey", "longline", "process", "total"]
    for point, value in enumerate(("0.1", "0.2345", "0.4"), 1):
        changes = [
            results.estimates.value("nll", source=source, scenario=f"point_{point}")
            - smoothed().estimates.value("nll", source=source)
            for source in components.header[1:]
        ]
        biomass = results.estimates.value("biomass", year=Y, scenario=f"point_{point}")
        limits = whole(biomass, 0.1 * biomass, 0.075 * biomass)
        assert profile.row(value) == [*places(2, changes[-1]), *limits]
        assert components.row(value) == places(2, *changes)


def test_a_component_that_falls_to_zero_has_fallen_by_all_of_it():
    results = evaluated(smoothed, "profile", "process_error_sd", "--values", "0.1,0.2345,0.4")
    key = ("nll", "", "", "survey", "point_1", None)
    rows = (row._replace(estimate=0.0) if row.key == key else row for row in results.estimates)
    zeroed = replace(results, estimates=Estimates(rows))
    (fall,) = places(2, -smoothed().estimates.value("nll", source="survey"))
    assert shown(zeroed, "profile_process_error_sd_components").column("survey")["0.1"] == fall


def test_each_cv_of_a_prior_has_the_estimate_of_a_run_with_that_prior():
    results = evaluated(produced, "profile", "growth_rate", "--prior-cv", "0.1,0.5")
    sensitivity = shown(results, "prior_growth_rate")
    amounts = ["Biomass (t): 2020", "OFL (t): 2021", "ABC (t): 2021"]
    assert sensitivity.header == ["Prior CV", "growth_rate", *amounts]
    for cv in (0.1, 0.5):
        value = produced(growth_rate={"prior": {"mean": 0.15, "cv": cv}}).estimates.value
        advice = value("biomass", year=2020), value("ofl", year=2021), value("abc", year=2021)
        assert sensitivity.row(str(cv)) == [*digits(4, value("growth_rate")), *whole(*advice)]


def test_each_cv_of_a_prior_has_the_change_in_each_component():
    results = evaluated(produced, "profile", "growth_rate", "--prior-cv", "0.1,0.5")
    components = shown(results, "prior_growth_rate_components")
    sources = produced().estimates.names("nll", "source")
    assert components.header == ["Prior CV", "growth_rate", *(s.replace("_", " ") for s in sources)]
    for cv in (0.1, 0.5):
        value = produced(growth_rate={"prior": {"mean": 0.15, "cv": cv}}).estimates.value
        changes = [
            value("nll", source=source) - produced().estimates.value("nll", source=source)
            for source in sources
        ]
        assert components.row(str(cv)) == [*digits(4, value("growth_rate")), *places(2, *changes)]


def with_refits(results, refits):
    return replace(results, details=results.details | {"refits": refits})


def test_optima_are_told_apart_to_three_decimals_and_each_has_its_first_starts_abc():
    results = evaluated(smoothed, "jitter", "--starts", 4)
    starts = zip(results.details["refits"], (0.4, 0.0004, 0.004, 0.4001), strict=True)
    results = with_refits(results, [row | {"change": change} for row, change in starts])
    abcs = {row["scenario"]: 100.0 * i for i, row in enumerate(results.details["refits"], 1)}
    results.estimates = Estimates(
        row._replace(estimate=abcs.get(row.scenario, 0)) for row in results.estimates
    )
    assert [(row[0], row[1], row[3]) for row in shown(results, "jitter").rows] == [
        ("0.000", "1", "200"),
        ("0.004", "1", "300"),
        ("0.400", "2", "100"),
    ]


@pytest.mark.parametrize(("count", "end"), [(10, "try_9 failed. Stuck."), (12, "2 more failed;")])
def test_ten_failures_are_named_and_the_rest_are_counted(count, end):
    results = evaluated(smoothed, "jitter", "--starts", 4)
    failed = [{"scenario": f"try_{i}", "failure": "Stuck."} for i in range(count)]
    notes = shown(with_refits(results, results.details["refits"] + failed), "jitter").notes
    assert notes.count("Stuck.") == 10 and f" {end}" in notes
    assert ("more failed" in notes) == (count > 10)


def test_a_point_of_a_profile_that_failed_has_no_numbers_and_is_named():
    results = evaluated(smoothed, "profile", "process_error_sd", "--values", "0.1,0.2345,0.4")
    refits = [
        row | {"failure": "Stuck."} if row["scenario"] == "point_1" else row
        for row in results.details["refits"]
    ]
    results = with_refits(results, refits)
    results.estimates = Estimates(row for row in results.estimates if row.scenario != "point_1")
    profile = shown(results, "profile_process_error_sd")
    assert profile.row("0.1") == ["n/a"] * 4 and profile.notes == "point_1 failed. Stuck."


def test_the_starts_that_reach_one_optimum_share_a_row():
    lowered = {"harvest": LOWERED}
    jitter = shown(evaluated(smoothed, "jitter", "--starts", 3, config=lowered), "jitter")
    value = smoothed(config=lowered).estimates.value
    assert jitter.header == ["Change in NLL", "Starts", "Biomass (t): 2020", "ABC (t): 2021"]
    assert jitter.rows == [
        ["0.000", "3", *whole(value("biomass", year=Y), value("abc", year=2021))]
    ]


def test_bias_and_coverage_are_those_of_the_replicates():
    results = evaluated(smoothed, "simulate", "--replicates", 5)
    simulation = shown(results, "simulation")
    assert simulation.header == ["Quantity", "Median bias", "Mean bias", "95% coverage"]
    for label, quantity in (
        ("Biomass (t): 2020", "biomass"),
        ("Catchability: longline", "catchability"),
    ):
        rows = [row for row in details(results, "replicates") if row["quantity"] == quantity]
        errors = [row["estimate"] / row["truth"] - 1 for row in rows]
        held = fmean(row["lower"] <= row["truth"] <= row["upper"] for row in rows)
        expected = [f"{median(errors):+.1%}", f"{fmean(errors):+.1%}", f"{held:.1%}"]
        assert simulation.row(label) == expected


def test_each_species_has_its_own_bias():
    results = evaluated(produced, "simulate", "--replicates", 3, tables=TWO_SPECIES)
    biases = shown(results, "simulation").column("Mean bias")
    for species in ("Dusky", "Harlequin"):
        errors = [
            row["estimate"] / row["truth"] - 1
            for row in details(results, "replicates")
            if (row["quantity"], row["species"]) == ("biomass", species)
        ]
        assert biases[f"Biomass (t): {species}, 2020"] == f"{fmean(errors):+.1%}"


def test_the_five_parameters_that_mixed_least_come_worst_first():
    results = evaluated(produced, "mcmc", "--chains", 2, "--draws", 10, "--warmup", 10)
    ranked = sorted(details(results, "mixing"), key=lambda row: row["r_hat"], reverse=True)
    mixing = shown(results, "mixing")
    assert mixing.header == ["Parameter", "R-hat", "Bulk ESS", "Tail ESS"]
    assert len(ranked) > 5 and "posterior" not in tables_of(results)
    assert mixing.rows == [
        [row["parameter"], *places(4, row["r_hat"]), *whole(row["bulk_ess"], row["tail_ess"])]
        for row in ranked[:5]
    ]


@pytest.mark.slow
def test_the_posterior_has_the_best_fit_beside_the_quantiles_of_the_draws():
    one_parameter = {"indices": {}, "process_error_prior": {"median": 0.25, "log_sd": 0.2}}
    results = evaluated(smoothed, "mcmc", "--chains", 2, "--warmup", 30, **one_parameter)
    posterior, best = shown(results, "posterior"), smoothed(**one_parameter).estimates.value
    assert posterior.header == ["Quantity", "Best fit", "Median", "2.5%", "97.5%"]
    draws = [row["process_error_sd"] for row in details(results, "draws")]
    quantiles = np.quantile(draws, [0.5, 0.025, 0.975])
    expected = {"Process error SD": digits(3, best("process_error_sd"), *quantiles)}
    for label, quantity, year in (
        ("Biomass", "biomass", Y),
        ("OFL", "ofl", 2021),
        ("ABC", "abc", 2021),
    ):
        row = results.estimates.get(quantity, year=year)
        figures = best(quantity, year=year), row.estimate, row.lower, row.upper
        expected[f"{label} (t): {year}"] = whole(*figures)
    assert {label: cells for label, *cells in posterior.rows} == expected


def test_each_curve_of_growth_has_its_own_estimate_and_error():
    results = grown()
    growth = shown(results, "growth")
    assert growth.header == ["Parameter", "Estimate", "SE"]
    for label, quantity in {
        "Asymptotic length (cm)": "l_infinity",
        "Growth coefficient k (per year)": "growth_k",
        "Age at zero length t0": "growth_t0",
        "SD of length, c × age^d: c (cm)": "length_sd_factor",
        "SD of length, c × age^d: d": "length_sd_power",
        "SD of length, α ln(age) + β: α (cm)": "length_sd_slope",
        "SD of length, α ln(age) + β: β (cm)": "length_sd_intercept",
        "Weight, a × length^b: b": "length_weight_b",
        "SD of a reading at test age 4": "ageing_sd_youngest",
        "SD of a reading at test age 12": "ageing_sd_oldest",
    }.items():
        row = results.estimates.get(quantity)
        assert growth.row(label) == [*digits(5, row.estimate), *digits(2, row.se)]


def test_age_structured_models_are_compared_by_their_spawners_and_samples():
    config = {"alternatives": {"fixed_m": {"estimator": {"natural_mortality": 0.14}}}}
    results = evaluated(
        aged, "compare", "--bridge", "base,fixed_m", config=config, reweighting=None
    )

    def of_both(quantity, **key):
        return whole(
            *(results.estimates.value(quantity, scenario=m, **key) for m in ("base", "fixed_m"))
        )

    spawners = shown(results, "comparison").row("Female spawning biomass (t): 2024")
    assert spawners == of_both("spawning_biomass", year=2024)
    assert list(shown(results, "bridge").column("ABC (t)").values()) == of_both("abc", year=2025)
    for kind in ("effective", "input"):
        sizes = shown(results, "comparison_of_fits").under(f"{kind.capitalize()} sample size")
        expected = of_both(f"{kind}_sample_size", source="survey_age")
        assert sizes.row("Survey age compositions") == expected


def test_each_quantity_of_each_species_has_its_own_retrospective_error():
    results = evaluated(produced, "retro", "--peels", 1, tables=TWO_SPECIES, catchability=1)
    retrospective, value = shown(results, "retrospective"), results.estimates.value
    for species in ("Dusky", "Harlequin"):
        for name, quantity in (("Biomass", "biomass"), ("Fishing mortality", "fishing_mortality")):
            (error,) = places(
                3, value("peel_error", source=quantity, species=species, scenario="peel_1")
            )
            column = retrospective.column(f"{name}: {species}")
            assert column == {"To 2019": error, "Mohn's rho": error, "Peels used": "1"}
