"""The parts that `{{part NAME}}` can write."""

from collections.abc import Callable
from functools import partial

from assess.report.chapter.parts import advice, summary
from assess.report.chapter.parts.context import Context
from assess.report.chapter.parts.evaluation import evaluation
from assess.report.chapter.parts.model import model
from assess.report.chapter.parts.pointers import POINTERS, pointers
from assess.report.nodes import Node

PARTS: dict[str, Callable[[Context], list[Node]]] = {
    "update": summary.update,
    "changes": summary.changes,
    "catches": summary.catches,
    "summary": summary.summary,
    "members": summary.members,
    "plan-team": summary.plan_team,
    "sources": lambda context: context.place("tbl-data-sources"),
    "model": model,
    "evaluation": evaluation,
    "rules": advice.rules,
    "scenarios": advice.scenarios,
    "risk": advice.risk,
    "apportionment": advice.apportionment,
    "status": advice.status,
} | {name: partial(pointers, name) for name in POINTERS}
