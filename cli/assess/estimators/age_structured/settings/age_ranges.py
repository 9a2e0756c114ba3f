"""The checks that each age in a config lies within the model's youngest and oldest ages."""

from assess.estimators.age_structured.settings.mortality import Mortality
from assess.estimators.age_structured.settings.selectivity import Selectivity


def check_plus_group(key: str, age: int | None, ages: tuple[int, int]) -> None:
    """A plus group needs at least two younger ages."""
    youngest, oldest = ages
    if age is not None and not youngest + 2 <= age <= oldest:
        raise ValueError(f"{key} must be from {youngest + 2} to {oldest}, not {age}")


def check_selectivity(fleet: str, curve: Selectivity, ages: tuple[int, int]) -> None:
    check_plus_group(f"constant_from_age of {fleet}", curve.constant_from_age, ages)
    if curve.full_selection:
        check_plus_group(f"full_selection of {fleet}", curve.full_selection.age, ages)
    youngest, oldest = ages
    scaled_at = curve.scaled_to if isinstance(curve.scaled_to, tuple) else (curve.scaled_to,)
    if any(isinstance(age, int) and not youngest <= age <= oldest for age in scaled_at):
        raise ValueError(f"scaled_to of {fleet} must be within ages {youngest} to {oldest}")


def check_mortality(mortality: Mortality, sexes: int, ages: tuple[int, int]) -> None:
    youngest, oldest = ages
    for sex in range(sexes):
        first, *later = [rate.from_age for rate in mortality.of_sex(sex)] or [youngest]
        if first > youngest or not all(youngest < age <= oldest for age in later):
            raise ValueError(
                f"natural mortality's `from_age` must start at {youngest}, and end by {oldest}"
            )
