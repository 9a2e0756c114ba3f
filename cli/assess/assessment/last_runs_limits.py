"""The limits that last year's run recommended, against those that were specified."""

import json

from assess.config.settings import RunSettings
from assess.core.conversion import factor_between
from assess.core.names import WHOLE
from assess.results.attachments import LAST_RUN
from assess.results.estimates import Estimate, Subject
from assess.stock.data import StockData
from assess.stock.published import check_against_specifications
from assess.stock.published_sums import Figures
from assess.stock.published_twice import LIMITS


def check_last_runs_limits(
    attachments: dict[str, bytes], settings: RunSettings, stock: StockData
) -> None:
    """Against the specifications, where last year's run stands in for its summary."""
    if LAST_RUN not in attachments or settings.last_assessment or not settings.specifications:
        return
    record = json.loads(attachments[LAST_RUN])
    factor = factor_between(record["config"]["units"]["biomass"], settings.units.biomass)
    if factor is None or record["config"]["assessment_year"] != stock.year - 1:
        return
    recommended: Figures = {}
    for row in (Estimate(*fields) for fields in record["summary"]):
        if row.quantity in LIMITS and row.year:
            figures = recommended.setdefault(Subject(row.species, WHOLE, row.year), {})
            figures[row.quantity] = factor * row.estimate
    folder = settings.report.last_run or settings.update_of or ""
    check_against_specifications(
        recommended, "last year's run", folder, stock.published, stock.intake
    )
