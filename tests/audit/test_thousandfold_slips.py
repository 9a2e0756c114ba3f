"""A number that is a thousand times off gives the same advice, a warning or a refusal."""

import random

import pytest

from slips import KINDS, answer_of, clean_stock, silent_change, slips_of

# A fit of the age-structured model takes most of a second, so few of its slips are drawn.
DRAWN = {"age_structured": 12}
UNNOTICED = 1e-6  # a change in a limit, as a share


def silent_slips(kind, count, seed):
    path = clean_stock(kind)
    clean, slips = answer_of(path), list(slips_of(path, 1000))
    assert clean.limits and not clean.warnings and len(slips) > 10
    drawn = random.Random(seed).sample(slips, min(count, len(slips)))
    changes = {slip.what: silent_change(path, clean, slip) for slip in drawn}
    return {what: change for what, change in changes.items() if change > UNNOTICED}


@pytest.mark.parametrize("kind", KINDS)
def test_some_slips_of_each_kind_of_stock(kind):
    assert silent_slips(kind, DRAWN.get(kind, 30), seed=1) == {}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_many_more(kind):
    assert silent_slips(kind, 10 * DRAWN.get(kind, 30), seed=2) == {}
