"""A document as a tagged PDF. Typst sets it, and refuses it unless it conforms to PDF/UA-1."""

import importlib.util
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from assess.core.errors import AssessError
from assess.report import nodes
from assess.report.chapter.compose import Document
from assess.report.chapter.exhibits import Exhibit
from assess.report.elements import Picture, Pictures, Table
from assess.report.formats.grid import table_node
from assess.report.formats.paper import pages_of, paper_for
from assess.report.formats.paper_size import LETTER
from assess.report.formats.pdf.code import Coder, Formula, array, formula_of, raw, string
from assess.report.formats.pdf.formulas import in_typst
from assess.report.nodes import Node, attributes, node

MAIN = "main.typ"
SHORT_CELL, SHORT_NOTES = 12, 400  # letters
REMEDY = "Remove or replace that part of your text or images, and run again."


class PdfError(AssessError):
    """Typst could not set a document."""


def pdf_file(document: Document, pictures: Pictures, notes: list[str]) -> bytes:
    """What the author should know of it is added to `notes`."""
    own = [[each.caption, each.own] for each in document.exhibits.values()]
    everything = [document.cautions, document.blocks, own]
    wanted = list(dict.fromkeys(map(formula_of, nodes.every(everything, "Math"))))
    formulas = in_typst(wanted)
    try:
        pdf = _compiled(_Writer(document, pictures(), formulas).files(), system_fonts=False)
    except PdfError:  # an equation may be beyond Typst, or a letter beyond our fonts
        formulas = {each: markup for each, markup in formulas.items() if _can_be_set(markup)}
        pdf = _compiled(_Writer(document, pictures(), formulas).files(), system_fonts=True)
    notes += [
        f"report.pdf shows this equation as TeX, because it cannot be typeset: {tex.strip()}"
        for tex, is_displayed in wanted
        if (tex, is_displayed) not in formulas
    ]
    return pdf


def _can_be_set(markup: str) -> bool:
    source = f'#set document(title: "x")\n#set math.equation(alt: "x")\n#eval({string(markup)}, '
    try:
        _compiled({MAIN: f'{source}mode: "markup")'.encode()}, system_fonts=True)
    except PdfError:
        return False
    return True


def _compiled(given: Mapping[str, bytes], system_fonts: bool) -> bytes:
    """In a folder that holds only the given files, and out of which Typst cannot read."""
    import typst

    # Windows cannot remove a font that Typst still has open.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, content in (_further_fonts() | dict(given)).items():
            Path(folder, name).write_bytes(content)
        try:
            return typst.compile(
                Path(folder, MAIN),
                root=Path(folder),
                font_paths=[Path(folder)],
                ignore_system_fonts=not system_fonts,
                pdf_standards="ua-1",
            )
        except typst.TypstError as error:
            said = " ".join(error.message.split()).rstrip(".")
            raise PdfError(f"Typst stopped: {said}. {REMEDY}") from None


def _further_fonts() -> dict[str, bytes]:
    """DejaVu has letters and symbols that Typst's own fonts lack, and matplotlib brings it.

    The rest of that folder is not offered, since one font there draws a box for any letter.
    """
    package = importlib.util.find_spec("matplotlib")
    assert package and package.origin
    fonts = Path(package.origin).parent.glob("mpl-data/fonts/ttf/DejaVuSans.ttf")
    return {each.name: each.read_bytes() for each in fonts}


def _surely_fits(exhibit: Exhibit) -> bool:
    """Whether Typst can be spared measuring it, which takes as long again as setting it.

    Our tables are divided to fit a page, and only an estimate of wrapped text can be far out.
    """
    if exhibit.table is None:
        return False
    cells = (text for column in exhibit.table.texts_by_column for text in column)
    around = len(nodes.words_of(exhibit.caption)) + sum(map(len, exhibit.notes))
    return max(map(len, cells), default=0) <= SHORT_CELL and around <= SHORT_NOTES


@dataclass
class _Writer:
    document: Document
    pictures: Mapping[str, Picture]
    formulas: Mapping[Formula, str]
    used: dict[str, bytes] = field(default_factory=dict)  # the images that Typst is given

    def __post_init__(self) -> None:
        headings = (each["c"] for each in nodes.every(self.document.blocks, "Header"))
        sections = {own[0] for _, own, words in headings if nodes.words_of(words).strip()}
        self.coder = Coder(self.formulas, {*self.document.exhibits, *sections} - {""})

    def files(self) -> dict[str, bytes]:
        document = self.document
        bylines = filter(None, [document.subtitle, *document.authors, document.date])
        lines = [
            '#import "chapter.typ": *',
            f"#show: chapter.with(name: {string(document.title)}, "
            f"authors: {array(map(string, document.authors))})",
            f"#title({string(document.title)})",
            *(f"#byline({string(each)})" for each in bylines),
            *(f"#{self._code([block])}" for block in (*document.cautions, *document.blocks)),
        ]
        look = files(__package__).joinpath("chapter.typ").read_bytes()
        return self.used | {"chapter.typ": look, MAIN: "\n\n".join(lines).encode()}

    def _code(self, tree: list[Node]) -> str:
        return self.coder.code(nodes.rewritten(tree, self._shown))

    def _shown(self, each: Node) -> list[Node] | None:
        if each["t"] == "Image":
            self._name_image(each)
        if each["t"] == "Reference":
            name, label = string(each["c"]), string(self.document.label(each["c"]))
            return [raw(f"box(link(label({name}), {label}))")]  # the box keeps it on one line
        return list(map(raw, self._exhibit(each["c"]))) if each["t"] == "Placed" else None

    def _name_image(self, image: Node) -> None:
        """With no extension, Typst tells the format from the content."""
        name, file = f"image_{len(self.used)}", image["c"][2][0]
        self.used[name] = self.document.images.get(file) or self.pictures[file].png
        image["c"][2] = [name, ""]

    def _table(self, table: Table) -> Iterator[str]:
        paper = paper_for(table, LETTER)
        for part in pages_of(table, paper):
            code = self.coder.code([table_node(part, True, paper)])
            yield code if paper is LETTER else f"small({code})"

    def _exhibit(self, name: str) -> Iterator[str]:
        exhibit = self.document.exhibits[name]
        bodies = [self._code([exhibit.own])] if exhibit.own else []
        for file in exhibit.files:
            image = [attributes(width="100%"), nodes.text(self.pictures[file].alt), [file, ""]]
            bodies.append(self._code([node("Image", image)]))
        if exhibit.table:
            bodies += self._table(exhibit.table)
        notes = [nodes.styled("Table Note", nodes.say("{}", each)) for each in exhibit.notes]
        fits = str(_surely_fits(exhibit)).lower()
        for position, body in enumerate(bodies):
            label = self.document.label(name) + " (continued)" * bool(position)
            caption = self._code(nodes.phrase("{}. {}", label, exhibit.caption))
            if exhibit.kind == "Figure":
                whole = f"figure({body}, caption: {caption}, kind: image)"
            else:
                below = self._code(notes if position == len(bodies) - 1 else [])
                whole = f"table-exhibit({caption}, {body}, {below}, fits: {fits})"
            yield self.coder.with_label(whole, name)
