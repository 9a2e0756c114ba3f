"""Whether a name is one of our tables' or figures', and whether a run makes that table."""

from assess.report.contents import declared_figures, declared_tables, made
from assess.report.declared import Declared
from assess.report.words import slug
from assess.results.results import Results


def could_be_ours(name: str) -> bool:
    """Whether any stock could have it. An author's exhibit of that name would replace ours."""
    kind, _, stem = name.partition("-")
    makers = declared_tables() if kind == "tbl" else declared_figures()
    return any(_could_have(declared, stem) for declared in makers)


def is_made(results: Results, name: str) -> bool:
    stem = name.removeprefix("tbl-")
    return stem != name and any(
        slug(declared.filled(table.of, cited=True)) == stem
        for declared, make in declared_tables().items()
        if _could_have(declared, stem)
        for table in made(declared, make, results)
    )


def _could_have(declared: Declared, stem: str) -> bool:
    start, blank, rest = (declared.cited_as or declared.name).partition("{")
    start, end = (slug(each) for each in (start, rest.partition("}")[2]))
    is_filled = stem.startswith(start and f"{start}-") and stem.endswith(end and f"-{end}")
    return stem == start or bool(blank and is_filled)
