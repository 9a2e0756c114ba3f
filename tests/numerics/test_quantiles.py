import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from assess.core.arrays import quantiles


@given(st.integers(1, 40), st.lists(st.floats(0, 1), min_size=1, max_size=3))
def test_quantiles_are_numpys(count, shares):
    values = np.random.default_rng(count).normal(size=(4, count))
    assert quantiles(values, *shares) == approx(np.quantile(values, shares, axis=1), abs=1e-12)
