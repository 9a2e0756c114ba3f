"""The config of a member that is assessed in a config of its own."""

from typing import Literal, Self

from pydantic import model_validator

from assess.core.settings import Area, File, Name
from assess.harvest.settings import HarvestSettings


class FromConfig(HarvestSettings):
    """The limits of another config, which is run whenever this one is."""

    title = "Limits from another config"
    needs_estimator = False
    is_for_one_stock = True
    rule: Literal["from_config"] = "from_config"
    config: File
    """The other config, or the folder of its stock.yaml. It must be of the same assessment year."""
    model: Name | None = None
    """One of its `alternatives`."""
    area: Area | None = None
    """The area that gets all of this member's ABC, for a stock that is projected area by area."""

    @model_validator(mode="after")
    def _limits_are_taken_whole(self) -> Self:
        if self.recommended_abc:
            raise ValueError("put `recommended_abc` in the other config, whose ABC is taken")
        return self
