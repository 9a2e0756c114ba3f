"""Finding a chapter's faults before any fit."""

import re
from functools import partial

from assess.core.errors import InputError, suggest
from assess.report.chapter import outline
from assess.report.chapter.compose import NAMES_HINT, named_exhibits, take_own_exhibits
from assess.report.chapter.csv_tables import author_tables
from assess.report.chapter.foreseen import foreseen
from assess.report.chapter.manuscript import image_names, read_manuscript
from assess.report.chapter.outlook import Outlook
from assess.report.chapter.placeholders import fill
from assess.report.chapter.source import Source


def check_chapter(outlook: Outlook) -> None:
    run, value_of = outlook.run, partial(foreseen, outlook)
    report = run.config["report"]
    list(author_tables(report, run.attachments, value_of))
    for key, concern in (report["risk"] or {}).items():
        fill(concern["reasons"], value_of, f"report.risk.{key}")
    if not (report["chapter"] or report["text"] or report["bibliography"]):
        return
    source, built_in = Source(report, run.attachments), outline.built_in(run.config)
    manuscript = read_manuscript(source, built_in, image_names(run.inputs), value_of)
    own = take_own_exhibits(manuscript)
    known = [*own, *outlook.exhibits()]
    if unknown := [
        f"{where}: this stock has no '{name}'. {suggest(name, known)} {NAMES_HINT}"
        for name, where in named_exhibits(manuscript, own).items()
        if not _is_among(name, known) and not outlook.is_of_an_evaluation(name)
    ]:
        raise InputError(*unknown)


def _is_among(name: str, known: list[str]) -> bool:
    """Where two would have one name, the second gets a number."""
    numbered = re.fullmatch(r"(.*)-(\d+)", name)
    return name in known or bool(numbered and 1 < int(numbered[2]) <= known.count(numbered[1]))
