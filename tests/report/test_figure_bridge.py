"""The waterfall of a bridge from an accepted run."""

from pytest import approx

from drawn import panels
from two_years import bridge_of_tier5


def test_each_bar_runs_from_the_abc_before_its_step_to_the_abc_after():
    abc, biomass = panels(bridge_of_tier5(), "abc_steps").values()
    ends = [end for bar in abc.ax.patches for end in (bar.get_x(), bar.get_x() + bar.get_width())]
    assert ends == approx([369, 369, 369, 477, 477, 596.25])
    assert [text.get_text() for text in abc.ax.texts] == ["369", "0", "+108", "+119", "596"]
    assert [label.get_text() for label in abc.ax.get_yticklabels()] == [
        "Accepted run of 2018",
        "Catch",
        "Survey biomass",
        "Natural mortality",
        "This assessment",
    ]
    assert biomass.points()[:, 0] == approx([12_300, 12_300, 15_900, 15_900, 15_900])
