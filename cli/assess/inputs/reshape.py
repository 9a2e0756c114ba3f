"""`across` and `set`: giving a file's cells the columns that its layout needs."""

from bisect import bisect
from dataclasses import replace

from assess.core.errors import InputError, suggest
from assess.core.table_file import TableFile
from assess.inputs.body import Body
from assess.inputs.header import Header
from assess.inputs.table import Layout


def label_across(source: TableFile) -> str | None:
    """Our column that a wide table's headings go into."""
    return next(iter(source.across)) if isinstance(source.across, dict) else source.across


def before_reshaping(layout: Layout, source: TableFile, shown: str) -> tuple[Layout, TableFile]:
    """What the file's own header must have, and how that is found."""
    label, known = label_across(source), [column.name for column in layout.columns]
    for key, name in (("across", label), *(("set", name) for name in source.set)):
        if name is not None and name not in known:
            hint = suggest(name, known)
            raise InputError(
                f"{shown}: `{key}` names '{name}', which is unknown for this table. {hint}"
            )
    if label is not None and (label not in layout.key or layout.across):
        raise InputError(f"{shown}: this table cannot be read `across` {label}. Remove that key.")
    from_wide = [label, *(column.name for column in layout.measures)] if label else []
    supplied = {*from_wide, *source.set}
    columns = tuple(c.optional() if c.name in supplied else c for c in layout.columns)
    mapping = source.columns | dict.fromkeys(from_wide)
    return replace(layout, columns=columns), source.model_copy(update={"columns": mapping})


def add_constants(header: Header, body: Body, source: TableFile) -> dict[str, list[str]]:
    """Return the cells of each column that the file had after all."""
    replaced = {}
    for name, value in source.set.items():
        if name in header.positions:
            replaced[name] = list(body.cells[header.positions[name]])
            header.reasons[header.positions[name]] = "as `set` replaces them"
        append_column(header, body, name, name, [value] * len(body.lines))
    return replaced


def append_column(header: Header, body: Body, column: str, heading: str, cells: list[str]) -> None:
    header.positions[column] = len(header.cells)
    header.cells.append(heading)
    body.put(header.positions[column], cells)


def join_run_on_text(header: Header, body: Body, layout: Layout) -> None:
    """A line of such text with no year was set aside as a note, and belongs to the row above."""
    names = [each.name for each in layout.columns if each.runs_on and each.name in header.positions]
    if not names or any(body.filtered.values()):  # the row above may then be gone
        return
    position, year = header.positions[names[0]], header.positions["year"]
    texts = body.column(position)
    for line, cells in body.prose.items():
        above, cells = bisect(body.lines, line) - 1, cells + [""] * len(header.cells)
        if above >= 0 and cells[position].strip() and not cells[year].strip():
            so_far = texts[above].strip()
            joint = " " if not so_far or so_far.endswith((".", ";", ",")) else ". "
            texts[above] = so_far + joint + cells[position]
            body.left_out = [each for each in body.left_out if f"line {line}:" not in each]
    body.put(position, texts)
