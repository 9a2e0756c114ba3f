"""The config of other programs' departures from the standard equations."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from assess.core.settings import Name, Number, Settings

_OF_MSY = {
    "msy_rate_without_plus_group": (
        "the exploitation rate at MSY leaves the plus group's older fish out of fishable biomass"
    ),
    "msy_without_male_multiplier": "MSY leaves out the multiplier of the males' selectivity",
    "expected_f_from_msy_selectivity": (
        "the F of an expected catch is calculated with the selectivity of MSY and the "
        "population's weights"
    ),
}
_OF_AGES = {
    "ageing_error_transposed": "the aging error matrix is used with its rows and columns swapped",
    "survey_ages_not_rescaled": "a survey's predicted ages are not rescaled to sum to one",
}


class AsPublished(Settings):
    """Departures from the standard equations, which reproduce the program that an assessment was
    imported from. An importer sets these keys. Remove a key to use the standard form."""

    msy_rate_without_plus_group: bool = False
    """In the exploitation rate at MSY, count the oldest age of fishable biomass as a single year
    class instead of a plus group."""
    msy_without_male_multiplier: bool = False
    """Leave `male_multiplier` out of the selectivity that is used for MSY."""
    expected_f_from_msy_selectivity: bool = False
    """In Tiers 1 and 2, solve for the F of an expected catch with the selectivity of MSY and the
    population's weight-at-age, instead of the projected fishery's."""
    ageing_error_transposed: bool = False
    """Use the aging error matrix with its true and observed ages swapped."""
    survey_ages_not_rescaled: bool = False
    """With `ageing_error_transposed`, do not rescale a survey's predicted proportions-at-age to sum
    to one."""
    extra_log_sigma: Annotated[Number, Field(ge=-100, le=100)] | None = None
    """Add this many extra ln σ terms to the recruitment penalty, beyond one for each deviation."""
    survey_months: dict[Name, Annotated[Number, Field(ge=13, le=50)]] | None = None
    """For each named survey, a month after the end of the year (13 or more). That year's mortality
    is applied up to this month."""

    @property
    def of_msy(self) -> bool:
        return any(getattr(self, key) for key in _OF_MSY)

    def clauses(self) -> Iterator[str]:
        """One for each departure that the config keeps."""
        yield from (words for key, words in (_OF_MSY | _OF_AGES).items() if getattr(self, key))
        if count := self.extra_log_sigma:
            yield (
                "the log of recruitment's standard deviation is added to the likelihood "
                f"{count:g} more times"
            )
        for name, month in (self.survey_months or {}).items():
            yield f"{name.replace('_', ' ')} is timed at month {month:g}, after December"
