"""The keys of a config that shape its report. None of them bears on a result."""

from typing import Annotated, Literal

from pydantic import Field

from assess.config.catch_report import CatchReport
from assess.config.sara import Sara
from assess.core.settings import Count, File, Name, Settings

TextSection = Literal["summary", "introduction", "data", "model", "fit", "advice", "discussion"]
FurtherDocument = Literal["pdf", "slides", "sara"]


class AuthorTable(Settings):
    """A table of your own, which the chapter shows unchanged."""

    file: File
    """A CSV file whose first row is the header."""
    caption: str
    """The table's caption."""
    section: TextSection = "data"
    """The section of the chapter in which the table appears."""


class IndexTitle(Settings):
    """How a survey or another index is named to readers."""

    shorthand = "title"
    title: Name
    """The name as it would appear in a sentence, such as `the Aleutian Islands trawl survey`."""
    unit: Name | None = None
    """The unit of the index, if it is not the stock's unit of biomass."""


class Concern(Settings):
    """One column of the risk table."""

    level: Annotated[Count, Field(ge=1, le=3)]
    """1 for normal, 2 for increased concern and 3 for extreme concern."""
    reasons: Annotated[str, Field(min_length=1)]
    """The reasons for that level, in a few sentences. They may contain placeholders."""


class Risk(Settings):
    """The risk table, which may support an ABC below the maximum."""

    assessment: Concern
    """Concerns about the data and the model."""
    population_dynamics: Concern
    """Concerns about trends in the stock."""
    ecosystem: Concern
    """Concerns about the environment, prey and predators."""
    fishery: Concern
    """Concerns about the fishery's performance."""


class Slides(Settings):
    """The slides for the Plan Team."""

    text: File | None = None
    """Your own slides, in Markdown. Each heading starts a slide."""
    template: File | None = None
    """A PowerPoint file whose theme and layouts are used."""


class Report(Settings):
    """The chapter."""

    chapter: File | None = None
    """The whole outline, in Markdown. The default is the built-in one; see `assess outline`."""
    number: Annotated[str, Field(pattern=r"^[0-9]{1,3}[A-Za-z]?$")] | None = None
    """The chapter's number, as in Table 15-4."""
    title: Name | None = None
    """The chapter's title. The default is made from the stock's name."""
    authors: list[Name] = []
    """The authors' names, in order."""
    affiliation: Name | None = None
    """The authors' agency."""
    date: Name | None = None
    """The date as it should be printed, such as `November 2024`."""
    disclaimer: str | None = None
    """The agency's disclaimer, which is printed on the first page."""
    bibliography: File | None = None
    """A BibTeX file, for citations such as `[@smith2020]`."""
    last_run: File | None = None
    """The last accepted run's folder, for the summary of changes. The default is `update_of`."""
    risk: Risk | None = None
    """The risk table."""
    indices: dict[Name, IndexTitle] = {}
    """The title and unit of each index, listed under its name in the config, such as `survey`."""
    length_unit: Name | None = None
    """The unit of the length compositions, such as `cm`."""
    text: dict[TextSection, File] = {}
    """A Markdown file for each section. It may use placeholders such as `{{abc year=2015}}`."""
    tables: list[AuthorTable] = []
    """Additional tables of your own."""
    template: File | None = None
    """A Word file whose styles, page layout, headers and footers are used."""
    svg: bool = False
    """Also write each figure as SVG."""
    also: list[FurtherDocument] = []
    """Additional documents to write: `report.pdf`, `slides.pptx` and `sara.dat`."""
    slides: Slides = Slides()
    """Your own text and template for `slides.pptx`."""
    sara: Sara = Sara.default()
    """The fields of `sara.dat` that you must supply."""
    catch_report: CatchReport | None = None
    """In an off year of Tiers 4 to 6, write a catch report instead of a harvest projection."""

    @property
    def has_authors_text(self) -> bool:
        of_chapter = (self.chapter, self.text, self.tables, self.bibliography, self.risk)
        return any((*of_chapter, self.slides.text, self.slides.template))
