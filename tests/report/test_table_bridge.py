"""The table and the words of a bridge from an accepted run."""

from dataclasses import replace

from assess.results.estimates import Estimates
from shown import shown
from two_years import bridge_of_tier5


def test_the_steps_sum_to_the_whole_change():
    """0.75 M times the last survey: 12,300 t and then 15,900 t."""
    assert shown(bridge_of_tier5(), "abc_steps").lines == [
        "Step | ABC (t) | Change (t) | Change | Biomass (t)",
        "Accepted run of 2018 | 369 |  |  | 12,300",
        "The same, refitted | 369 | 0 | 0.0% | 12,300",
        "Catch | 369 | 0 | 0.0% | 12,300",
        "Survey biomass | 477 | +108 | +29.3% | 15,900",
        "Natural mortality, from 0.04 to 0.05 | 596 | +119 | +32.3% | 15,900",
        "Whole change |  | +227 | +61.6% | ",
    ]


def test_the_verdict_names_the_largest_step_and_says_that_order_matters():
    assert bridge_of_tier5().facts["verdict"] == (
        "The accepted run of 2018 gave a 2020 ABC of 369 t. Refitting its data and settings "
        "reproduces that run. This assessment gives 596 t, a change of +61.6%. The largest step is "
        "for natural mortality, which raises the ABC by 119 t. The steps are cumulative, so the "
        "size of each depends on their order, but the total does not."
    )


def test_the_step_after_one_that_failed_includes_it():
    bridge = bridge_of_tier5()
    refits = [
        row | {"failure": "It did not converge."} if row["scenario"] == "survey" else row
        for row in bridge.details["refits"]
    ]
    rows = Estimates(row for row in bridge.estimates if row.scenario != "survey")
    failed = replace(bridge, estimates=rows, details=bridge.details | {"refits": refits})
    table = shown(failed, "abc_steps")
    assert table.row("Survey biomass") == ["failed", "", "", "n/a"]
    assert table.row("Natural mortality, from 0.04 to 0.05")[:2] == ["596", "+227"]
    assert (
        "survey biomass failed, so the next step includes it. It did not converge." in table.notes
    )
