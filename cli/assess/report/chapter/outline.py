"""The built-in outlines, and which one suits a stock."""

import re
from importlib.resources import files

from assess.config.settings import RunSettings
from assess.harvest.from_config.settings import FromConfig
from assess.report import nodes
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.registry import written
from assess.results.traits import Has


def built_in(settings: RunSettings) -> str:
    rules = settings.rules.values()
    if settings.report.catch_report:
        name = "catch_report"
    elif settings.update_of:
        name = "harvest_projection"
    elif any(rule.is_pacific for rule in rules):
        name = "pacific_council"
    elif any(Has.PROJECTION in rule.gives and not isinstance(rule, FromConfig) for rule in rules):
        name = "tiers_1_to_3"
    else:
        name = "tiers_4_to_6"
    return files(__package__).joinpath(f"outlines/{name}.md").read_text(encoding="utf-8")


def standard_exhibits(context: Context) -> list[str]:
    """Those that the built-in outline shows, which a chapter keeps unless it omits them."""
    fresh = Context(context.results, context.evaluations, context.exhibits, set())
    parts = re.findall(r"^\{\{part (\S+)\}\}", built_in(context.results.settings), re.M)
    blocks = [written(name, fresh) for name in parts]
    return [each["c"] for each in nodes.every(blocks, "Placed", "Reference")]
