"""What the chapter says was found, for stocks whose truth is known, and when it says nothing."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.report import nodes
from assess.report.findings.abc_change import _revised, abc_findings
from assess.report.findings.fishing import fishing_findings
from assess.report.findings.retrospective import retrospective_findings
from assess.report.findings.sentence import with_unit
from assess.report.findings.survey_fit import fit_findings
from assess.report.findings.trend import biomass_findings, standing, turning_points
from assess.report.findings.year_classes import recruitment_findings
from assess.report.numbers import Style
from assess.results.estimates import Estimate, Estimates
from made_up import TIER5, Y, table
from report_runs import aged, evaluated, pair, projected, saved, smoothed, surveyed, write
from shown import passage, whole
from support import RANDOM_EFFECTS


def said(findings):
    return [nodes.words_of(each) for each in findings]


def row(quantity, year, value, spread=None, **key):
    """With an interval of value / spread to value * spread."""
    bounds = (value / spread, value * spread) if spread else (None, None)
    names = [key.get(name, "") for name in ("species", "area", "source", "scenario")]
    return Estimate(quantity, *names, year, value, None, *bounds)


def with_rows(results, *rows):
    """These take the place of all the rows of their quantities."""
    replaced = {each.quantity for each in rows}
    kept = [each for each in results.estimates if each.quantity not in replaced]
    return replace(results, estimates=Estimates([*kept, *rows]))


@saved
def walking(values, cv):
    """A made-up survey in each year up to Y, smoothed by the random-effects model."""
    years = range(Y + 1 - len(values), Y + 1)
    survey = [("year", "biomass", "cv"), *((y, v, cv) for y, v in zip(years, values, strict=True))]
    write({"survey": survey}, estimator=RANDOM_EFFECTS, harvest=TIER5)


def fitted(results, *years):
    return whole(*(results.estimates.value("biomass", year=year) for year in years))


RISING = [1000, 1300, 1500, 2100, 2600, 3300]


def test_a_stock_that_rises():
    results = walking(RISING, 0.05)
    first, last = fitted(results, 2015, 2020)
    trend, end = said(biomass_findings(results))
    assert trend == f"Biomass rose from {first} t in 2015 to {last} t in 2020"
    assert end.startswith(f"Biomass in 2020 is estimated at {last} t, with a 95% interval of ")
    assert end.endswith("and is the highest estimate of the series")
    assert passage(results, "time-series").startswith(f"{trend} (@tbl-biomass). {end}.")


def test_a_stock_that_falls():
    results = walking(RISING[::-1], 0.05)
    first, last = fitted(results, 2015, 2020)
    now = results.estimates.get("biomass", year=2020)
    drop = 1 - now.estimate / results.estimates.value("biomass", year=2015)
    lower, upper = whole(now.lower, now.upper)
    assert said(biomass_findings(results)) == [
        f"Biomass fell from {first} t in 2015 to {last} t in 2020",
        f"Biomass in 2020 is estimated at {last} t, with a 95% interval of {lower} to {upper} t, "
        f"and is {drop:.0%} below its peak of {first} t in 2015",
    ]


def test_a_stock_that_stays_flat_is_given_no_trend():
    text = passage(walking([2000, 2500, 1700, 2300, 1600, 2100], 0.12), "time-series")
    assert text.startswith("Biomass shows no clear trend from 2015 to 2020: the 95% intervals")
    assert not any(word in text for word in ("rose", "fell", "peak", "stable"))


def test_the_same_rise_is_not_claimed_from_surveys_too_noisy_to_show_it():
    text = passage(walking(RISING, 0.45), "time-series")
    assert "rose" not in text and "no clear trend" in text


def test_a_stock_that_falls_and_recovers():
    results = walking([4000, 2500, 1500, 1000, 1400, 2000, 2600], 0.05)
    first, low, last = fitted(results, 2014, 2017, 2020)
    assert said(biomass_findings(results))[0] == (
        f"Biomass fell from {first} t in 2014 to {low} t in 2017, and then rose to {last} t in 2020"
    )


def of_values(values, spread):
    rows = (row("biomass", year, value, spread) for year, value in enumerate(values, 2015))
    return said(biomass_findings(with_rows(walking(RISING, 0.05), *rows)))


def test_a_small_change_is_no_trend_however_precise():
    assert of_values([1000, 1010, 1020, 1050, 1060, 1090], 1.001)[0] == (
        "Biomass shows no clear trend from 2015 to 2020: its estimates range from 1,000 to 1,090 t"
    )
    assert of_values([1000, 1010, 1020, 1050, 1060, 1101], 1.001)[0].startswith("Biomass rose")


def test_only_the_last_three_moves_are_told():
    assert of_values([100, 200, 110, 210, 120, 220], 1.01)[0] == (
        "Biomass rose from 110 t in 2017 to 210 t in 2018, fell to 120 t in 2019, and then rose "
        "to 220 t in 2020"
    )


def test_estimates_with_no_intervals_are_given_and_nothing_is_claimed():
    assert of_values([3000, 2500, 2000, 1500, 1000, 500], None) == [
        "Biomass in 2020 is estimated at 500 t; the highest estimate is 3,000 t in 2015"
    ]


def test_years_before_every_stratum_was_surveyed_are_not_judged_and_the_text_says_so():
    """The East was first surveyed in 2012. The highest total, in 2010, is carried back."""
    values = {2010: 9000, 2012: 5000, 2020: 4900}
    rows = (row("biomass", year, value, 1.2) for year, value in values.items())
    trend, end = said(biomass_findings(with_rows(smoothed(), *rows)))
    assert trend.startswith("Biomass shows no clear trend from 2012 to 2020")
    assert end.endswith("the highest estimate since 2012 is 5,000 t in 2012")


def test_a_single_years_estimate_has_its_year():
    assert of_values([1200], None) == ["Biomass in 2015 is estimated at 1,200 t"]


def test_a_unit_that_is_unknown_or_long_is_left_to_the_tables():
    assert with_unit(Style("kt", "fish"), "biomass")(12) == "12.000 kt"
    assert with_unit(Style("t", "fish", "eggs"), "spawning_biomass")(2e9) == "2.000 billion eggs"
    assert with_unit(Style("unknown", "fish"), "biomass")(1234) == "1,234"
    assert with_unit(Style("t", "fish", "eggs, in a unit"), "spawning_biomass")(1234) == "1,234"


def test_a_mean_of_surveys_has_no_course():
    (only,) = said(biomass_findings(surveyed()))
    assert only.startswith("Biomass in 2020 is estimated at 8,000 t, with a 95% interval of ")


@given(st.lists(st.tuples(st.floats(1, 100), st.floats(1.01, 2)), min_size=1, max_size=25))
def test_every_move_that_is_claimed_has_support_and_none_with_support_goes_unseen(points):
    rows = [row("biomass", year, *point) for year, point in enumerate(points)]

    def is_rise(one, other):
        return other.lower > one.upper and other.estimate >= 1.1 * one.estimate

    turns = turning_points(rows)
    rises = [is_rise(a, b) for a, b in pairwise(turns)]
    assert all(a.year < b.year and (is_rise(a, b) or is_rise(b, a)) for a, b in pairwise(turns))
    assert all(one != other for one, other in pairwise(rises))
    assert bool(turns) == any(is_rise(a, b) for a in rows for b in rows)


def test_spawners_lead_and_total_biomass_follows():
    results = aged()
    *_, spawners, total = said(biomass_findings(results))
    for text, subject, quantity in (
        (spawners, "Female spawning biomass", "spawning_biomass"),
        (total, f"Total biomass (age {results.fit.ages.first_age}+)", "biomass"),
    ):
        (value,) = whole(results.estimates.value(quantity, year=2024))
        assert text.startswith(f"{subject} in 2024 is estimated at {value} t")


@pytest.mark.parametrize(("abundance", "side"), [(3, "above"), (0.25, "below")])
def test_next_years_spawners_are_set_against_b40(abundance, side):
    results = projected(abundance)
    spawners = results.estimates.value("spawning_biomass", year=Y + 1)
    b40 = results.estimates.value("b40")
    assert said(standing(results)) == [
        f"Female spawning biomass in 2021 is projected at {spawners:,.0f} t, which is "
        f"{abs(spawners / b40 - 1):.0%} {side} the B40% of {b40:,.0f} t"
    ]
    assert standing(surveyed()) == []


def of_recruits(unusual, spread):
    """Ten million in each year but the unusual. The years are those of the year classes."""
    results = aged()
    age, last = results.fit.ages.of_recruits, results.fit.ages.recruited_until
    assert results.settings.units.numbers == "millions"
    years = range(last - 19, 2025)
    rows = [row("recruitment", y, unusual.get(y - last, 10), spread) for y in years]
    return last - age, said(recruitment_findings(with_rows(results, *rows)))


def test_year_classes_are_strong_or_weak_by_their_intervals():
    unusual = {-15: 40, -14: 30, -12: 2, -5: 50, -3: 17, -2: 1, 1: 900}  # the last is not estimated
    last, (level, strong, weak) = of_recruits(unusual, 1.5)
    assert f"averages 14.0 million fish over the {last - 19} to {last} year classes" in level
    assert level.endswith(f"the largest is the {last - 5} year class, at 50.0 million fish")
    assert strong.startswith(f"The {last - 15}–{last - 14} and {last - 5} year classes are strong")
    assert weak.startswith(f"Among the 10 most recent, the {last - 2} year class is weak")


@pytest.mark.parametrize("spread", [5, None])
def test_no_year_class_is_strong_if_its_interval_does_not_show_it(spread):
    (only,) = of_recruits({-5: 50}, spread)[1]
    assert "year class, at 50.0 million" in only


def of_fishing(rates):
    rows = (row("fishing_mortality", y, rate) for y, rate in enumerate(rates, 2025 - len(rates)))
    return said(fishing_findings(with_rows(aged(), *rows)))


def test_fishing_mortality_is_that_of_the_last_whole_year():
    assert of_fishing([0.1, 0.3, 0.2, 0.9]) == [
        "Fishing mortality in 2023 is estimated at 0.2; the highest estimate is 0.3 in 2022"
    ]


def test_nothing_is_said_that_rests_on_a_confidential_year():
    assert of_fishing([math.nan, 0.3, 0.2, 0.1]) == [
        "Fishing mortality in 2023 is estimated at 0.2"
    ]
    assert of_fishing([0.1, 0.3, math.nan, 0.1]) == []


def of_fit(pairs, areas=("",)):
    """Observed and predicted values up to Y. Each interval is from half to twice the value."""
    rows = [
        {"source": "survey", "species": "", "area": area, "year": year, "observed": seen}
        | {"predicted": model, "observed_lower": seen / 2, "observed_upper": seen * 2}
        for area, own in zip(areas, pairs, strict=True)
        for year, (seen, model) in own.items()
    ]
    return said(fit_findings(replace(walking(RISING, 0.05), details={"index_fits": rows})))


def test_the_last_survey_is_missed_only_outside_its_interval():
    assert of_fit([{2018: (100, 300), 2020: (1000, 1900)}]) == [
        "In 2020, the survey gave 1,000 t, with a 95% interval of 500 to 2,000 t, and the "
        "predicted 1,900 t lies within that interval",
        "Model predictions lie within the 95% intervals of 1 of the 2 observations of the survey",
    ]
    assert of_fit([{2020: (1000, 400)}]) == [
        "In 2020, the survey gave 1,000 t, with a 95% interval of 500 to 2,000 t, and the "
        "predicted 400 t lies outside that interval, 60% below the observation"
    ]


def test_a_long_run_of_residuals_of_one_sign_is_told_and_a_short_one_is_not():
    def run_of(length):
        return of_fit([{2010: (100, 90)} | {2020 - i: (100, 110) for i in range(length)}])

    assert run_of(6)[-1] == "The predictions are above each of the last 6 observations"
    assert len(run_of(5)) == 2


def test_strata_are_added_and_one_that_was_not_surveyed_is_not():
    west, east = {2018: (500, 520), 2020: (600, 560)}, {2018: (100, 90)}
    assert of_fit([west, east], ("West", "East"))[0].startswith(
        "In 2020, the survey gave 600 t in West, with a 95% interval of 300 to 1,200 t"
    )
    both = of_fit([west, east | {2020: (150, 130)}], ("West", "East"))
    assert both[0] == "In 2020, the survey gave 750 t, and the model predicted 690 t"


def test_a_last_survey_that_found_nothing_is_still_the_last():
    assert of_fit([{2016: (90, 95), 2018: (100, 110), 2020: (0, 80)}]) == [
        "In 2020, the survey gave 0 t, and the model predicted 80 t",
        "Model predictions lie within the 95% intervals of all 2 nonzero observations of the "
        "survey",
    ]


def test_an_index_that_is_no_biomass_is_given_no_unit_of_weight():
    last = next(each for each in said(fit_findings(smoothed())) if each.startswith("In 2019"))
    assert last.startswith("In 2019, the longline index gave 12, with a 95% interval")
    assert "t" not in last.replace(",", "").split()


def of_peels(*errors):
    """The full fit's interval is from 1/1.25 to 1.25 times its estimate."""
    retro = evaluated(smoothed, "retro", "--peels", 3)
    rows = [row("mohns_rho", None, sum(errors) / 3, source="biomass")]
    for peel, error in enumerate(errors, 1):
        rows += [row("peel_error", None, error, source="biomass", scenario=f"peel_{peel}")]
        rows += [row("biomass", Y - peel, 1000, 1.25, scenario="base")]
    return said(retrospective_findings(with_rows(retro, *rows)))


def test_a_retrospective_pattern_is_named_with_its_direction():
    assert of_peels(0.5, 0.4, -0.1) == [
        "Estimates of biomass have tended to be revised downward as data were added: 2 of the 3 "
        "peels end above the fit to all data",
        "The terminal-year estimate lies within the 95% interval of the fit to all data in "
        "1 of the 3 peels",
    ]
    assert (
        "revised upward as data were added: all 3 peels end below" in of_peels(-0.3, -0.3, -0.1)[0]
    )


@pytest.mark.parametrize("errors", [(0.1, 0.1, 0.1), (1.5, -0.1, -0.1)])
def test_no_pattern_is_named_for_a_usual_rho_or_for_one_wild_peel(errors):
    assert not any("revised" in each for each in of_peels(*errors))


def of_tier5(biomass, rate, abc, maximum=None, **config):
    """This year has 8,000 t, a rate of 0.075 and a maximum ABC of 600 t."""
    rows = f"biomass,2020,{biomass}; max_f_abc,2020,{rate}; abc,2020,{abc}"
    last = table(f"quantity,year,value; {rows}; max_abc,2020,{maximum or abc}")
    tables = {"last_assessment": last, "specifications": None}
    return said(abc_findings(surveyed(tables, **{"harvest": TIER5} | config)))


def test_tier_5s_abc_is_explained_by_the_factors_that_moved():
    start, biomass = "The maximum ABC changed because", "biomass changed from 4,000 t to 8,000 t"
    assert of_tier5(4000, 0.075, 300) == [f"{start} {biomass}, while maxFABC remained at 0.075"]
    assert of_tier5(8000, 0.06, 480) == [f"{start} maxFABC changed from 0.06 to 0.075"]
    assert of_tier5(4000, 0.06, 240) == [
        f"{start} {biomass}, and maxFABC changed from 0.06 to 0.075"
    ]


def test_no_cause_is_named_if_the_abc_is_level_or_the_figures_do_not_multiply_out():
    assert of_tier5(4000, 0.15, 600) == of_tier5(4000, 0.075, 350) == []


def test_an_abc_that_moved_by_the_authors_choice_alone_is_put_down_to_that():
    assert of_tier5(8000, 0.075, 480, 600) == [
        "The ABC is 100% of the maximum, compared with 80% last year"
    ]


def test_a_complexs_move_is_put_down_to_the_member_that_moved_most():
    def of_members(dusky, harlequin, total):
        rows = f"abc,2020,Dusky,{dusky}; abc,2020,Harlequin,{harlequin}; abc,2020,,{total}"
        last = table(f"quantity,year,species,value; {rows}")
        return said(abc_findings(pair({"last_assessment": last})))

    assert of_members(100, 1000, 1100) == [
        "The largest part of the increase in the ABC comes from Dusky, whose ABC changes from "
        "100 t to 300 t"
    ]
    assert (
        "decrease in the ABC comes from Harlequin, whose ABC changes from 1,500"
        in (of_members(100, 1500, 1600)[0])
    )


def test_a_rate_within_the_rounding_of_last_years_is_unchanged():
    moves = [_revised(0.1, new) for new in (0.099, 0.104, 0.11, 0.14, 0.09)]
    assert moves == ["unchanged", "unchanged", "10% higher", "40% higher", "10% lower"]


def test_tier_3s_move_is_split_into_what_was_foreseen_and_what_was_revised():
    value = projected(3).estimates.value
    abc, spawners, rate = (value(q, year=Y + 1) for q in ("abc", "spawning_biomass", "max_f_abc"))
    last = [
        ("quantity", "year", "value"),
        ("tier", Y, "3b"),
        ("abc", Y, round(abc / 1.25 / 0.9)),
        ("abc", Y + 1, round(abc / 1.25)),
        ("spawning_biomass", Y + 1, round(spawners / 1.2)),
        ("max_f_abc", Y + 1, f"{rate:.2g}"),
    ]
    assert said(abc_findings(projected(3, {"last_assessment": last}))) == [
        "The stock has moved from Tier 3b to Tier 3a",
        f"Last year's projection gave a 2021 ABC of {abc / 1.25:,.0f} t, which is 10% below the "
        "2020 ABC",
        "The recommended ABC is 25% above that projection",
        "Compared with the same projection, female spawning biomass is 20% higher and the maximum "
        "permissible fishing mortality is unchanged",
    ]
