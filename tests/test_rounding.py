from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.core.rounding import round_half_up, round_to_total
from assess.report.numbers import significant


@pytest.mark.parametrize(
    ("value", "decimals", "shown"), [(517.5, 0, 518), (2.5, 0, 3), (1.005, 2, 1.01), (-2.5, 0, -3)]
)
def test_halves_go_up(value, decimals, shown):
    assert round_half_up(value, decimals) == shown


def test_rates_print_as_the_chapters_print_them():
    assert [str(significant(0.75 * m)) for m in (0.025, 0.03, 0.04)] == ["0.0188", "0.0225", "0.03"]


def test_the_2004_chapters_shortraker_split():
    abc = 0.0225 * 26_470
    assert round_to_total([0.84 * abc, 0.16 * abc], abc) == [501, 95]


@given(st.lists(st.floats(0, 1e6), min_size=1, max_size=30))
def test_rounded_parts_sum_to_the_rounded_total_and_stay_close(parts):
    rounded = round_to_total(parts, sum(parts))
    assert sum(rounded) == round_half_up(sum(parts))
    assert all(abs(a - b) <= 1 for a, b in zip(parts, rounded, strict=True))


@given(st.floats(-1e9, 1e9), st.integers(0, 8))
def test_any_value_rounds_as_its_first_twelve_digits_do_in_decimals(value, decimals):
    expected = Decimal(f"{value:.12g}").quantize(Decimal(10) ** -decimals, ROUND_HALF_UP)
    assert round_half_up(value, decimals) == float(expected)
