"""The names of the files that are saved with a run."""

import posixpath
from urllib.parse import unquote

CONFIG_BLOCKS = "growth.yaml"  # the attachment that `assess growth` writes for a config
CHAPTER, BIBLIOGRAPHY, TEMPLATE = "chapter.md", "references.bib", "template.docx"
SLIDES_TEXT, SLIDES_TEMPLATE = "slides.md", "template.pptx"
LAST_RUN = "last_run.json"
POPULATION_FILE, FORECAST_FILE = "population.json", "forecast.json"


def image_file(markdown_file: str, target: str) -> str:
    """Relative to the config. An image's own path is relative to the Markdown that names it."""
    own = unquote(target).replace("\\", "/")
    return posixpath.normpath(posixpath.join(posixpath.dirname(markdown_file), own))
