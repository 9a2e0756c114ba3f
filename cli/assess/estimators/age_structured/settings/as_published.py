"""The config of other programs' slips, on which accepted assessments rest."""

from assess.core.settings import Settings

_WORDS = {
    "msy_rate_without_plus_group": (
        "the exploitation rate at MSY leaves the plus group's older fish out of fishable biomass"
    ),
    "msy_without_male_multiplier": "MSY leaves out the multiplier of the males' selectivity",
    "expected_f_from_msy_selectivity": (
        "the F that takes an expected catch is found with the selectivity of MSY and the "
        "population's weights"
    ),
}


class AsPublished(Settings):
    """Slips of the program that an assessment was imported from. The default is the sound form."""

    msy_rate_without_plus_group: bool = False
    """In the exploitation rate at MSY, the oldest age of fishable biomass is one year class."""
    msy_without_male_multiplier: bool = False
    """The selectivity of MSY leaves out `male_multiplier`."""
    expected_f_from_msy_selectivity: bool = False
    """In Tiers 1 and 2, an expected catch's F takes MSY's selectivity and population weights."""

    @property
    def words(self) -> list[str]:
        """A clause for each slip that is kept."""
        return [_WORDS[key] for key, is_kept in self if is_kept]
