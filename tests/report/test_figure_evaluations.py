"""The figures of comparisons, peels, profiles, jitters, chains and simulations."""

import numpy as np
from pytest import approx

import figure_runs as runs
from by_age import YEARS
from drawn import chart, each_figure, panels
from figure_runs import SURVEY, column, estimated, intervals, near

HELD_AT, PRIOR_CVS = (0.12, 0.15, 0.2), (0.05, 0.5)


def profile(option, values):
    return runs.of_aged("profile", "M", option, ",".join(map(str, values)))


def along(results, values, quantity, **key):
    """{the value that was asked for: that refit's estimate}"""
    return {
        value: results.estimates.value(quantity, scenario=f"point_{i}", **key)
        for i, value in enumerate(values, 1)
    }


@each_figure("compare_biomass", "compare_spawning_biomass")
def test_each_models_series_has_its_name(name):
    results, quantity = runs.of_aged("compare"), name.removeprefix("compare_")
    panel, years = chart(results, name), range(1990, 2027)
    assert panel.labels == {"base", "high_m"}
    assert panel.line("base") == approx(estimated(runs.aged(), quantity, years))
    assert panel.line("high_m") == approx(estimated(results, quantity, years, scenario="high_m"))


def test_each_models_share_of_an_area_is_in_that_areas_panel():
    results = runs.of_two_strata("compare")
    shown = panels(results, "compare_shares")
    assert list(shown) == list(SURVEY)
    for area, panel in shown.items():
        for model in ("base", "alone"):
            shares = estimated(results, "area_share", range(2010, 2023), area=area, scenario=model)
            assert panel.line(model) == approx(shares)


def test_each_models_fit_runs_through_the_surveys_of_its_stratum():
    results = runs.of_two_strata("compare")
    shown = panels(results, "compare_survey_fit")
    for area, observed in SURVEY.items():
        base = estimated(runs.two_strata(), "biomass", range(2010, 2021), area=area)
        alone = column(results, "index_fits", "predicted", area=area, scenario="alone")
        assert shown[area].line("Observed") == approx({y: b for y, (b, _) in observed.items()})
        assert (shown[area].line("base"), shown[area].line("alone")) == near([base, alone])


def test_a_model_without_an_index_has_no_fit_to_it():
    shown = panels(runs.of_two_strata("compare"), "compare_longline_fit")
    assert [panel.labels for panel in shown.values()] == [{"Observed", "base"}] * 2


def assert_peels(results, pair, quantity, years, peels, **key):
    """`pair` is the titles and panels of the series and of their differences."""
    (_, series), (title, differences) = pair
    full, last_errors = estimated(results, quantity, years, scenario="base", **key), []
    assert series.line("All data") == approx(full)
    assert series.band("All data") == near(
        intervals(results, quantity, years, scenario="base", **key)
    )
    for peel in range(1, peels + 1):
        label = f"To {results.year - peel}"
        own = estimated(results, quantity, years[:-peel], scenario=f"peel_{peel}", **key)
        errors = {year: (own[year] - full[year]) / full[year] for year in own}
        assert (series.line(label), differences.line(label)) == near([own, errors])
        # The recruits of a fit's last two years are set to the mean, and are not judged.
        last_errors.append(errors[results.year - peel - 2 * (quantity == "recruitment")])
    assert title.endswith(f"Mohn's rho {np.mean(last_errors):.3f}")


@each_figure(
    "retrospective_biomass",
    "retrospective_spawning_biomass",
    "retrospective_recruitment",
    "retrospective_fishing_mortality",
)
def test_each_peel_ends_in_its_own_year_and_its_differences_give_mohns_rho(name):
    results = runs.of_aged("retro", "--peels", 2)
    pair = panels(results, name).items()
    assert_peels(results, pair, name.removeprefix("retrospective_"), YEARS, 2)


def test_peels_of_a_smoothed_total_are_shaded_until_every_stratum_has_been_surveyed():
    results = runs.of_two_strata("retro", "--peels", 2)
    pair = panels(results, "retrospective_biomass").items()
    assert_peels(results, pair, "biomass", range(2010, 2021), 2)
    assert [panel.boxes().reshape(-1, 4)[:, :2].tolist() for _, panel in pair] == [
        [[2010, 2012]],
        [],
    ]


def test_each_species_peels_are_of_its_smoothed_biomass():
    results = runs.peels_of_two_species()
    shown = panels(results, "retrospective_biomass").items()
    for species in ("Dusky", "Harlequin", ""):
        pair = [(t, panel) for t, panel in shown if t.rpartition(":")[0] == species]
        assert_peels(results, pair, "smoothed_biomass", runs.SPECIES_YEARS, 1, species=species)


def with_the_estimate(results, quantity, **key):
    """Along a profile whose values do not include the base's."""
    value = results.estimates.value
    own = {results.facts["base_value"]: value(quantity, scenario="base", **key)}
    assert list(own) == approx([value("natural_mortality", scenario="base")])
    return dict(sorted((along(results, HELD_AT, quantity, **key) | own).items()))


def test_each_part_of_a_profile_is_drawn_above_its_own_least():
    results = profile("--values", HELD_AT)
    panel = chart(results, "profile_natural_mortality")
    sources = {
        "Total": "total",
        "Survey": "survey",
        "Survey age compositions": "survey_age",
        "Fishery age compositions": "fishery_age",
        "Deviations in recruitment": "recruitment_deviations",
    }
    for label, source in sources.items():
        nll = with_the_estimate(results, "nll", source=source)
        assert panel.line(label) == approx({m: nll[m] - min(nll.values()) for m in nll})
    prior = (np.log(np.divide(list(nll), 0.15)) + 0.15**2 / 2) ** 2 / (2 * 0.15**2)
    assert panel.points("Prior on natural mortality")[:, 1] == approx(prior - prior.min())
    assert panel.levels() == [1.92]


def test_next_years_abc_is_drawn_along_a_profile():
    results = profile("--values", HELD_AT)
    drawn = chart(results, "profile_natural_mortality_abc").line()
    assert drawn == approx(with_the_estimate(results, "abc", year=2025))


def test_the_estimate_and_the_abc_are_drawn_against_the_priors_cv():
    results = profile("--prior-cv", PRIOR_CVS)
    estimates = column(results, "refits", "value", by="prior_cv")
    assert chart(results, "prior_natural_mortality").line() == approx(estimates)
    drawn = chart(results, "prior_natural_mortality_abc").line()
    assert drawn == approx(along(results, PRIOR_CVS, "abc", year=2025))


def test_each_start_is_drawn_at_its_distance_from_the_runs_optimum():
    results = runs.jitter_from_a_poor_fit()
    best = runs.two_strata().estimates.value("nll", source="total")
    change = best - results.estimates.value("nll", source="total", scenario="base")
    panel = chart(results, "jitter")
    assert change < -1 and panel.levels("The run's optimum") == [0]
    assert panel.line("Refit") == approx(dict.fromkeys((1, 2, 3), change), abs=5e-5)  # 4 decimals


@each_figure("posterior_biomass", "posterior_spawning_biomass")
def test_a_posteriors_median_and_interval_are_drawn_beside_the_best_fit(name):
    results, quantity = runs.posterior(), name.removeprefix("posterior_")
    panel = chart(results, name)
    assert panel.line("Posterior median") == approx(estimated(results, quantity, YEARS))
    assert panel.band("Posterior median") == near(intervals(results, quantity, YEARS))
    assert panel.line("Best fit") == approx(estimated(runs.aged(), quantity, YEARS))


def test_posterior_recruits_are_the_quantiles_of_the_draws_by_year_class():
    results = runs.posterior()
    panel, draws = chart(results, "posterior_recruitment"), results.details["draws"]
    lower, median, upper = (
        {
            year - 2: np.quantile([draw[f"recruitment[{year}]"] for draw in draws], share)
            for year in range(1990, 2023)
        }
        for share in (0.025, 0.5, 0.975)
    )
    assert panel.bars("Estimated") == approx(median) and panel.whiskers() == near([lower, upper])
    assert list(panel.bars("Not estimated")) == [2021, 2022]


def test_each_chain_of_each_parameter_is_traced_in_order():
    results = runs.posterior()
    shown = panels(results, "traces")
    names = {
        "Natural mortality": "natural_mortality",
        "Catchability (survey)": "catchability[survey]",
    }
    for title, name in names.items():
        for chain in (1, 2):
            draws = column(results, "draws", name, by="draw", chain=chain)
            assert len(draws) == 10 and shown[title].line(f"Chain {chain}") == approx(draws)


def test_simulated_errors_are_counted_relative_to_each_data_sets_truth():
    results = runs.of_two_strata("simulate", "--replicates", 12)
    shown = panels(results, "simulation")
    quantities = {
        "Biomass (t): 2020": "biomass",
        "Process error SD": "process_error_sd",
        "Catchability: longline": "catchability",
    }
    for title, quantity in quantities.items():
        estimate, truth = (
            column(results, "replicates", name, by="replicate", quantity=quantity)
            for name in ("estimate", "truth")
        )
        counts, edges = np.histogram([estimate[i] / truth[i] - 1 for i in truth], 20)
        boxes = np.column_stack([edges[:-1], edges[1:], np.zeros(20), counts])
        assert shown[title].boxes() == approx(boxes) and shown[title].uprights() == [0]
