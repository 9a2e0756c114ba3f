"""The built-in outlines, and which one suits a stock."""

import re
from importlib.resources import files
from typing import Any

from assess.report import nodes
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.registry import PARTS

_PACIFIC = {"ofl_distribution", "forecast"}
_PROJECTED = {"tier1", "tier2", "tier3"}


def built_in(config: dict[str, Any]) -> str:
    rules = [config["harvest"] or {}, *config["members"].values()]
    names = {rule.get("rule") for rule in rules}
    if config["update_of"]:
        name = "harvest_projection"
    elif names & _PACIFIC or any(rule.get("p_star") for rule in rules):
        name = "pacific_council"
    else:
        name = "tiers_1_to_3" if names & _PROJECTED else "tiers_4_to_6"
    return files(__package__).joinpath(f"outlines/{name}.md").read_text(encoding="utf-8")


def standard_exhibits(context: Context) -> list[str]:
    """Those that the built-in outline shows, which a chapter keeps unless it omits them."""
    fresh = Context(context.results, context.evaluations, context.exhibits, set())
    parts = re.findall(r"^\{\{part (\S+)\}\}", built_in(context.results.config), re.M)
    blocks = [PARTS[name](fresh) for name in parts]
    return [each["c"] for each in nodes.every(blocks, "Placed", "Reference")]
