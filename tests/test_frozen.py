"""`@frozen` must behave as the standard library's frozen dataclass does."""

import pickle
from dataclasses import FrozenInstanceError, asdict, dataclass, field, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.core.frozen import frozen
from assess.core.notices import Notice, about


def made_by(decorator):
    class Catch:
        year: int
        tons: float = 0.0
        note: str = field(default="", compare=False, repr=False)
        columns: dict = field(default_factory=dict, hash=False)

    return decorator(Catch)


OURS, STANDARD = made_by(frozen), made_by(dataclass(frozen=True))
VALUES = st.tuples(*map(st.sampled_from, ([1, 2], [0.0, 1.5], "ab", [{}, {"a": "b"}])))


@given(VALUES, VALUES)
def test_it_compares_hashes_and_prints_as_the_standard_one_does(one, other):
    def behavior(kind):
        a, b = kind(*one), kind(*other)
        return a == b, hash(a) == hash(b), repr(a), asdict(replace(a, year=3)), a == one

    assert behavior(OURS) == behavior(STANDARD)
    assert OURS(*one) != STANDARD(*one)


def test_it_cannot_be_changed_and_survives_a_pickle():
    notice = Notice("code", about(2024), "A finding.")
    with pytest.raises(FrozenInstanceError):
        notice.code = "another"
    assert pickle.loads(pickle.dumps(notice)) == notice
