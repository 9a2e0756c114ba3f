"""A saved run's config as typed settings. A key that its release lacked has today's default."""

from typing import Any

from pydantic import ValidationError

from assess.config.report import Report
from assess.config.settings import RunSettings as RunSettings
from assess.core.errors import InputError
from assess.core.settings import SAVED


def saved_settings(config: dict[str, Any]) -> RunSettings:
    if "assessment_year" not in config:  # a fit of growth, which is of no assessment
        report = Report.default(svg=config["report"]["svg"])
        return RunSettings.default(name=config["name"], seed=None, report=report)
    try:
        return RunSettings.model_validate(config, context=SAVED)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(
            f"run.json, {key}: this saved run is damaged. Run the stock again."
        ) from None


def with_defaults(config: dict[str, Any]) -> dict[str, Any]:
    """As this release would have saved it, so that two releases' configs can be compared."""
    return saved_settings(config).model_dump(mode="json")
