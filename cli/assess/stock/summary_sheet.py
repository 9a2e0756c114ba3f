"""Last year's summary as a chapter prints it, with its years across and its rows in words."""

import re
from itertools import islice

from assess.core.table_file import TableFile
from assess.core.units import weight_unit
from assess.inputs.cells import heading_parts, is_missing, tidy_text
from assess.inputs.files import Grid, Line, LongGrid
from assess.inputs.header import LINES_ABOVE_HEADER
from assess.results.quantities import quantity_of

_YEAR = re.compile(r"[^\d|;]*((?:19|20)\d\d)[^\d|;]*")
_LABELS = {  # by quantity, as `_squeezed` leaves them
    "natural_mortality": ("m", "naturalmortalityrate"),
    "biomass": ("projbio", "projectedbiomass", "projectedtotalbiomass", "totalbiomass"),
    "spawning_biomass": (
        "ssb",
        "projectedspawningbiomass",
        "projectedfemalespawningbiomass",
        "spawningoutput",
    ),
    "f_ofl": ("fobfl",),
    "max_f_abc": ("maximumfabc", "maximumpermissiblefabc"),
    "f_abc": ("recommendedfabc", "specifiedrecommendedfabc"),
    "max_abc": ("maximumabc", "maximumpermissibleabc"),
    "abc": ("recommendedabc", "specifiedrecommendedabc"),
    "approaching_overfished": (
        "approachingoverfishedcondition",
        "approachinganoverfishedcondition",
    ),
}


def tidy_label(label: str) -> str:
    """Less what is neither its name nor its unit: `(age 2+)`, `= F35%`, and the % of `B40%`."""
    label = re.sub(r"(?i)\(ages? ?\d[^)]*\) ?|</?su[bp]>|[*$\\]|=[^(]*", "", label)
    return re.sub(r"(?<=\d) ?%", "", label).strip()


def is_label_of(quantity: str, label: str) -> bool:
    ours = (quantity, tidy_label(quantity_of(quantity).label))
    return _squeezed(label) in (*map(_squeezed, ours), *_LABELS.get(quantity, ()))


def _squeezed(label: str) -> str:
    return heading_parts(label)[0].replace("_", "")


def unfolded_summary(grid: Grid, source: TableFile, shown: str) -> LongGrid | None:
    """As rows of quantity, year and value."""
    top = islice(grid.lines(), LINES_ABOVE_HEADER)
    first, header = next(((n, cells) for n, cells in top if len(_years(cells)) > 1), (0, []))
    if not header or grid.delimiter == " ":
        return None
    years = _years(header)
    label_at, *others = _label_columns(header, years)
    # A chapter's own table has the year before's two columns, and then its recommendations.
    in_order = list(years.values())
    is_a_chapters = len(years) == 4 and in_order == sorted(in_order) and in_order[1] == in_order[2]
    earlier = list(years)[:2] if is_a_chapters else []

    of_labels = header[label_at] if source.columns.get("quantity") else "quantity"
    lines: list[Line] = [(first, [of_labels, "year", "value", *(header[i] for i in others)])]
    above = ""  # a subheading
    for line, row in grid.lines():
        cells = [tidy_text(cell).strip("*") for cell in row] + [""] * len(header)
        label = tidy_label(cells[label_at])
        if line <= first:
            continue
        if all(_YEAR.fullmatch(cells[i]) for i in years) and _squeezed(label)[:6] in ("", "status"):
            years, above = {i: _years(cells)[i] for i in years}, ""
        elif all(re.fullmatch(r"[:\-]*|as .* for:?", cells[i], re.I) for i in years):
            above = label or above
        else:
            label = _under(above, label)
            lines += [
                (line, [label, str(year), cells[i], *(cells[other] for other in others)])
                for i, year in years.items()
                if i not in earlier and not is_missing(cells[i])
            ]
    left_out = {"as they are of the year before": [tidy_text(header[i]) for i in earlier]}
    return LongGrid(lines, grid, left_out if earlier else {})


def _years(cells: list[str]) -> dict[int, int]:
    """By position. A title may name a year too, so there must be a cell for the rows' labels."""
    found = {i: _YEAR.fullmatch(tidy_text(cell)) for i, cell in enumerate(cells)}
    years = {i: int(year[1]) for i, year in found.items() if year}
    return years if len(years) < len(cells) else {}


def _label_columns(header: list[str], years: dict[int, int]) -> list[int]:
    """First that of the quantities, which may have no heading, and then any such as `species`."""
    others = [i for i in range(len(header)) if i not in years]
    headed = [i for i in others if tidy_text(header[i])]
    named = [i for i in headed if _squeezed(header[i]) == "quantity"]
    before = [i for i in others if i < min(years)]
    first = (
        named
        or [i for i in before if _squeezed(header[i]) not in ("species", "area")][-1:]
        or others
    )[0]
    return [first, *(i for i in headed if i != first)]


def _under(subheading: str, label: str) -> str:
    """`Projected` and B40% stand under the spawning biomass, whose unit they have."""
    unit = heading_parts(subheading)[1]
    if not is_label_of("spawning_biomass", subheading):
        return label
    name = "spawning_biomass" if _squeezed(label) == "projected" else label
    is_of_spawners = name != label or re.fullmatch(r"b(\d+|msy)", _squeezed(label))
    has_unit = is_of_spawners and weight_unit(unit) and not heading_parts(name)[1]
    return f"{name} ({unit})" if has_unit else name
