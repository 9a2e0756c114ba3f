"""The config of a member that is assessed in a config of its own."""

from collections.abc import Iterator
from typing import Literal

from assess.core.settings import Area, File, Name, checks
from assess.core.words import Paragraph, said
from assess.harvest.settings import HarvestSettings
from assess.results.traits import Has


class FromConfig(HarvestSettings):
    """Harvest limits from another config, which is run whenever this config is."""

    title = "Limits from another config"
    # The other config may have any rule.
    gives = Has.TIERS | Has.PROJECTION | Has.MSY_RULE | Has.FORECAST | Has.OFL_DISTRIBUTION
    needs_estimator = False
    is_for_one_stock = True
    restated_yearly = ("config",)
    moves_no_limit = ("model", "area")  # the other config's limits are audited there
    rule: Literal["from_config"] = "from_config"
    config: File
    """The other config, or the folder of its stock.yaml. It must have the same assessment year."""
    model: Name | None = None
    """The name of one of that config's `alternatives`, to use in place of its base model."""
    area: Area | None = None
    """The area that gets all of this member's ABC, for a stock that is projected area by area."""

    @checks()
    def _limits_are_taken_whole(self) -> None:
        if self.recommended_abc:
            raise ValueError(
                "put `recommended_abc` in the other config, since this member's ABC comes from "
                "there"
            )

    def passage(self) -> Iterator[Paragraph]:
        yield said(
            "Members that are assessed separately contribute their own OFL and ABC to the totals "
            "for the complex."
        )
