"""A run's topics, laid out as slides with their figures drawn large."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from assess.report import nodes
from assess.report.cautions import labels_for_readers
from assess.report.chapter.compose import Document
from assess.report.chapter.exhibits import Exhibit
from assess.report.chapter.manuscript import Manuscript
from assess.report.chapter.parts.context import Context
from assess.report.figures.marks import Figure
from assess.report.formats.grid import table_node
from assess.report.formats.paper import side_by_side
from assess.report.nodes import Node
from assess.report.slides import fitting
from assess.report.slides.fitting import BESIDE_EXHIBIT, Grid, Room
from assess.report.slides.own import own_slides
from assess.report.slides.points import Point, Sorted, with_plain_formulas
from assess.report.slides.standard import ALWAYS, MOST_PANELS, Topic, standard_topics

MOST_SLIDES = 15  # with the title, and before the author's own
MOST_TEXT = 0.3  # of the height, beside a figure. Beside a table it may take what is left.


@dataclass
class Slide:
    title: str
    points: list[Point] = field(default_factory=list)
    size: float = BESIDE_EXHIBIT
    text_height: float = 0  # if the text shares the slide with an exhibit
    table: Grid | None = None
    figure: Figure | None = None  # until it is drawn
    image: bytes = b""
    description: str = ""  # of its table or image, for readers who cannot see it
    notes: list[str] = field(default_factory=list)  # for the speaker


@dataclass
class Deck:
    chapter: Document
    context: Context  # with every exhibit that the run offers
    images: Mapping[str, bytes]  # the author's
    room: Room  # below a slide's title
    notes: list[str]  # for the author

    def slides(self, manuscript: Manuscript | None) -> list[Slide]:
        """An author's slide with a standard one's title takes its place. The rest come last."""
        results, shown = self.context.results, dict(self.chapter.exhibits)
        self.context.exhibits.update(shown)
        own, omitted = own_slides(manuscript, self.context, {*shown}) if manuscript else ([], set())
        kept = {name: each for name, each in shown.items() if name not in omitted}
        topics = standard_topics(Context(results, self.context.evaluations, kept, set()))
        replaced = {topic.title.casefold() for topic in own}
        laid = [(topic, list(self._laid_out(topic))) for topic in topics]
        slides = []
        for topic, pages in _within_limit(laid, replaced):
            theirs = [each for each in own if each.title.casefold() == topic.title.casefold()]
            own = [each for each in own if each not in theirs]
            slides += [page for each in theirs for page in self._laid_out(each)] or pages
        slides += [page for each in own for page in self._laid_out(each)]
        self._draw([each for each in slides if each.figure])
        self.notes += [
            f"In slides.pptx, the slide '{title}' holds too much to fit. Shorten it, or split it "
            "into two slides."
            for title in dict.fromkeys(each.title for each in slides if self._overflows(each))
        ]
        return slides

    def _overflows(self, slide: Slide) -> bool:
        """As one paragraph or one row may, which cannot be divided."""
        height = fitting.text_height(slide.points, slide.size, self.room.width)
        if table := slide.table:
            return table.least_width > self.room.width or table.height > self.room.height
        return height > self.room.height

    def _label(self, name: str) -> str:
        """A standard passage may cite what the chapter leaves to the diagnostics."""
        return self.chapter.label(name) if name in self.chapter.exhibits else "the diagnostics"

    def _laid_out(self, topic: Topic) -> Iterator[Slide]:
        text = Sorted(self._label).add(with_plain_formulas(topic.blocks, self.notes))
        slides = []
        for each in text.shown:  # which grows if a table holds an image
            slides += self._exhibit(each, text)
        height = fitting.text_height(text.points, BESIDE_EXHIBIT, self.room.width)
        if slides and height <= self._room_beside(slides[0]):
            slides[0].points, slides[0].text_height = text.points, height
        else:
            parts = fitting.text_parts(text.points, self.room)
            slides[:0] = [Slide("", points, size) for points, size in parts]
        slides[0].notes[:0] = text.notes
        for position, slide in enumerate(slides):
            yield replace(slide, title=topic.title + " (continued)" * bool(position))

    def _room_beside(self, slide: Slide) -> float:
        return (
            self.room.height - slide.table.height if slide.table else MOST_TEXT * self.room.height
        )

    def _exhibit(self, shown: Node, text: Sorted) -> list[Slide]:
        if shown["t"] == "Placed":
            return self._named(self.context.exhibits[shown["c"]], text)
        if shown["t"] == "Image":
            _, alt, (name, _) = shown["c"]
            return [Slide("", image=self.images[name], description=nodes.words_of(alt))]
        (table,) = with_plain_formulas([shown], self.notes)
        parts = fitting.table_parts(fitting.grid_of(table, text), self.room)
        return [Slide("", table=part) for part in parts]

    def _named(self, exhibit: Exhibit, text: Sorted) -> list[Slide]:
        """Its caption and notes go to the speaker."""
        shown = list(nodes.every(exhibit.own, "Image" if exhibit.kind == "Figure" else "Table"))
        if exhibit.table:
            shown = [table_node(part, on_paper=False) for part in side_by_side(exhibit.table)]
        slides = [slide for each in shown for slide in self._exhibit(each, text)]
        slides += [Slide("", figure=part) for page in exhibit.pages for part in _widened(page)]
        caption = "".join(run.text for run in Sorted(self._label).runs(exhibit.caption))
        for slide in slides:
            slide.description, slide.notes = slide.description or caption, [caption, *exhibit.notes]
        return slides

    def _draw(self, slides: list[Slide]) -> None:
        """Each at a page's width. A slide is about twice as wide, and so is the lettering there."""
        if not slides:
            return
        from assess.report.figures import canvas

        figures = [each.figure for each in slides if each.figure]
        shapes = [(self.room.height - each.text_height) / self.room.width for each in slides]
        labels = labels_for_readers(self.context.results)
        drawn = canvas.render(figures, labels, with_svg=False, shapes=shapes)
        for slide, (alt, files) in zip(slides, drawn, strict=True):
            slide.image, slide.description = files["png"], alt


def _within_limit(
    laid: list[tuple[Topic, list[Slide]]], replaced: set[str]
) -> list[tuple[Topic, list[Slide]]]:
    """The least needed go first, from the end."""
    kept = list(laid)
    for each in sorted(laid, key=lambda each: each[0].need)[::-1]:
        is_long = 1 + sum(len(slides) for _, slides in kept) > MOST_SLIDES
        if is_long and each[0].need != ALWAYS and each[0].title.casefold() not in replaced:
            kept.remove(each)
    return kept


def _widened(figure: Figure) -> Iterator[Figure]:
    """Its panels side by side, in at most two rows."""
    items = list(figure.grid.items.items())
    size = math.ceil(len(items) / math.ceil(len(items) / MOST_PANELS))
    for start in range(0, len(items), size):
        part = dict(items[start : start + size])
        rows = 1 if len(part) <= MOST_PANELS // 2 else 2
        grid = replace(figure.grid, items=part, columns=math.ceil(len(part) / rows), rows=rows)
        yield replace(figure, grid=grid)
