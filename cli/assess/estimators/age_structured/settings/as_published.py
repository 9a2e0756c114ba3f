"""The config of other programs' slips, on which accepted assessments rest."""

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
        "the F that takes an expected catch is found with the selectivity of MSY and the "
        "population's weights"
    ),
}
_OF_AGES = {
    "ageing_error_transposed": "the aging error matrix is used with its rows and columns swapped",
    "survey_ages_not_rescaled": "a survey's predicted ages are not rescaled to sum to one",
}


class AsPublished(Settings):
    """Slips of the program that an assessment was imported from. The default is the sound form."""

    msy_rate_without_plus_group: bool = False
    """In the exploitation rate at MSY, the oldest age of fishable biomass is one year class."""
    msy_without_male_multiplier: bool = False
    """The selectivity of MSY leaves out `male_multiplier`."""
    expected_f_from_msy_selectivity: bool = False
    """In Tiers 1 and 2, an expected catch's F takes MSY's selectivity and population weights."""
    ageing_error_transposed: bool = False
    """The table of ageing error is used with its true and observed ages swapped."""
    survey_ages_not_rescaled: bool = False
    """After that, a survey's predicted proportions are not rescaled to sum to one."""
    extra_log_sigma: Annotated[Number, Field(ge=-100, le=100)] | None = None
    """The likelihood has this many more ln σ than recruitment has deviations."""
    survey_months: dict[Name, Annotated[Number, Field(ge=13, le=50)]] | None = None
    """By survey, a month past the year's end, up to which that year's mortality goes on."""

    @property
    def of_msy(self) -> bool:
        return any(getattr(self, key) for key in _OF_MSY)

    def clauses(self) -> Iterator[str]:
        """One for each slip that is kept."""
        yield from (words for key, words in (_OF_MSY | _OF_AGES).items() if getattr(self, key))
        if count := self.extra_log_sigma:
            yield f"the log of recruitment's standard deviation counts {count:g} more times"
        for name, month in (self.survey_months or {}).items():
            yield f"{name.replace('_', ' ')} is timed at month {month:g}, after December"
