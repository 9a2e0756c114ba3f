"""An old chapter's images, as files that a chapter can show."""

import io
import re
import warnings
from pathlib import PurePosixPath

from PIL import Image, ImageDraw

from assess.report import nodes
from assess.report.formats.paper_size import image_points
from assess.report.nodes import Node, attributes, node
from assess.report.old_chapter.draft import Draft, figure, gap

BLANK_FILE = "media/gap.png"
AS_PNG = "a PNG file of it"  # the hint for an image that a chapter cannot show
_SHOWN = {"PNG": ".png", "JPEG": ".jpg", "MPO": ".jpg", "GIF": ".gif"}
_READ = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
# Word fills in an image's description with the path or the name of its file.
_PATH = re.compile(
    r"(?i)[a-z]:[\\/].*|\\\\.*|(file|cid|https?):\S.*|.*\.(png|jpe?g|gif|[ew]mf|tiff?|bmp)"
)


def saved(draft: Draft, name: str, content: bytes) -> str | None:
    """The path of its copy, or None if it is not an image that we can show or convert."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of a large image
            image = Image.open(io.BytesIO(content), formats=_READ)
            image.load()
        ending = _SHOWN.get(image.format or "")
        content = content if ending else _as_png(image.convert("RGBA"))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    path = PurePosixPath(name)
    is_jpeg = ending == ".jpg" and path.suffix.lower() == ".jpeg"
    return kept(draft, path.stem + (".jpeg" if is_jpeg else ending or ".png"), content)


def kept(draft: Draft, name: str, content: bytes) -> str:
    """Under a name that no other file has, even where letter case does not count."""
    path = PurePosixPath(re.sub(r"[^A-Za-z0-9.]+", "_", name))
    stem, number = path.stem.strip(".")[:80] or "image", 1
    taken = {file.lower(): each for file, each in draft.files.items()} | {BLANK_FILE: b""}
    file = f"media/{stem}{path.suffix}".lower()
    while taken.get(file, content) != content:
        number += 1
        file = f"media/{stem}_{number}{path.suffix}".lower()
    draft.files[file] = content
    return file


def image(draft: Draft, file: str, description: str = "", **size: str) -> Node:
    description = " ".join(description.split())
    if _PATH.fullmatch(description):
        description = ""
        said = "These images had only a file's path for a description. Give each a `fig-alt`: {}."
        draft.tally(said, PurePosixPath(file).name)
    size = {key: each for key, each in size.items() if image_points(each)}
    size = {key: re.sub(r"(\.\d\d)\d+", r"\1", each) for key, each in size.items()}
    return node("Image", [attributes(**size), nodes.text(description), [file, ""]])


def missing_figure(draft: Draft, label: str, words: list[Node], missing: Node | None) -> Node:
    """A crossed box holds its place and its number, and the gap goes in its caption."""
    box = Image.new("L", (900, 240), 240)
    for line in ((0, 0, 899, 239), (0, 239, 899, 0)):
        ImageDraw.Draw(box).line(line, fill=150, width=3)
    draft.files[BLANK_FILE] = _as_png(box)
    blank = image(draft, BLANK_FILE, "An empty box, where a figure is missing", width="3in")
    return figure(label, [missing or gap("this figure"), node("Space"), *words], blank)


def _as_png(picture: Image.Image) -> bytes:
    file = io.BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()
