"""A figure that is kept from an earlier report must still be true."""

from pathlib import Path

import pytest

import assess
from report_runs import smoothed


@pytest.mark.slow
def test_biomass_is_drawn_again_once_there_is_a_last_run_to_show():
    smoothed.__wrapped__()
    assess.run("stock.yaml", out="last", report=False)
    pictures = []
    for report in ({}, {"last_run": "last"}):
        smoothed.__wrapped__(config={"assessment_year": 2021, "report": report})
        assess.run("stock.yaml", out="out")
        pictures.append(Path("out/figures/biomass.png").read_bytes())
    assert pictures[0] != pictures[1]
