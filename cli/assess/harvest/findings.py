"""All that a run finds, before any of it is made into rows."""

from dataclasses import field

from assess.core.frozen import frozen
from assess.harvest.added_region import Region
from assess.harvest.advice import Advice
from assess.harvest.apportionment import AreaLimits
from assess.harvest.history import History
from assess.harvest.overfishing import Overfishing
from assess.results.audit import AuditLine
from assess.results.fit import Fit


@frozen
class Findings:
    fit: Fit
    advice: Advice
    share_fit: Fit | None  # where a separate fit gives the areas' shares
    areas: AreaLimits
    history: History
    overfishing: Overfishing
    region: Region | None
    audit: list[AuditLine] = field(default_factory=list)
