"""The room that a Word file's page and styles leave for tables and figures."""

from typing import Any

from assess.report.formats.paper_size import LINE, Paper, Type
from assess.report.formats.word.margins import Margins
from assess.report.formats.word.parts import EMU_IN_A_POINT, W, points
from assess.report.formats.word.styles import CAPTIONS, Styles

# The width of a digit and the height of a line, over the size. Any other font is taken as wide.
_TIMES, _ARIAL, _WIDE = (0.5, LINE), (0.56, 1.22), (0.66, 1.25)
_FONTS = dict.fromkeys(("times new roman", "times", "liberation serif"), _TIMES) | dict.fromkeys(
    ("arial", "helvetica", "liberation sans", "calibri", "cambria", "aptos", "garamond"), _ARIAL
)
_MARGIN_LINE = 14
_SMALLEST = 144  # points, of a page whose margins leave it next to nothing


def paper_of(section: Any, styles: Styles, theme: Any, margins: Margins) -> Paper:
    def measure(tag: str, attribute: str, default: float) -> float:
        found = section.find(W + tag)
        return abs(points(None if found is None else found.get(W + attribute), default=default))

    def edge(side: str, holder: str) -> float:
        """A tall header or footer pushes the text away."""
        tallest = max((_height(v) for (k, _), v in margins.items() if k == holder), default=0)
        return max(measure("pgMar", side, 72), measure("pgMar", holder, 36) + tallest)

    width = measure("pgSz", "w", 612) - measure("pgMar", "gutter", 0)
    width -= measure("pgMar", "left", 72) + measure("pgMar", "right", 72)
    columns = max([1, *(int(each.get(f"{W}num", 1)) for each in section.findall(f"{W}cols"))])
    width = (width - (columns - 1) * measure("cols", "space", 36)) / columns
    height = measure("pgSz", "h", 792) - edge("top", "header") - edge("bottom", "footer")
    sides = (styles.value("table", f"tblPr/tblCellMar/{side}", "w") for side in ("left", "right"))
    caption = CAPTIONS["Table"] if styles.named(CAPTIONS["Table"]) is not None else "caption"
    names = ("table text", caption, "table note", "small table text")
    return Paper(
        max(width, _SMALLEST),
        max(height, _SMALLEST),
        sum(points(side, default=5.4) for side in sides),
        *(_type(styles, name, theme) for name in names),
    )


def _height(margin: Any) -> float:
    pictures = [int(each.get("cy")) for each in margin.findall(".//{*}inline/{*}extent")]
    lines = len(margin.findall(f"{W}p") + margin.findall(f".//{W}tr"))
    return max(pictures, default=0) / EMU_IN_A_POINT + _MARGIN_LINE * lines


def _type(styles: Styles, name: str, theme: Any) -> Type:
    def spacing(attribute: str) -> str | None:
        return styles.value(name, "pPr/spacing", attribute)

    digit, line = _FONTS.get(_font(styles, name, theme).lower(), _WIDE)
    size, stated = styles.size(name), points(spacing("line"), default=12)
    heights = {"exact": stated, "atLeast": max(stated, size * line)}
    height = heights.get(spacing("lineRule") or "", size * line * stated / 12)  # 12 is single
    return Type(size, height, points(spacing("before")) + points(spacing("after")), digit)


def _font(styles: Styles, name: str, theme: Any) -> str:
    for fonts in styles.in_effect(name, "rPr/rFonts"):
        if (role := fonts.get(f"{W}asciiTheme")) and theme is not None:
            latin = theme.find(f".//{{*}}{role[:5]}Font/{{*}}latin")  # major or minor
            return "" if latin is None else str(latin.get("typeface", ""))
        if font := fonts.get(f"{W}ascii"):
            return str(font)
    return "Times New Roman"  # as Word has it
