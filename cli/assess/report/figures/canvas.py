"""The one style of every figure, and turning a drawing into image files."""

import io
import warnings
import zlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure as Canvas
from numpy.typing import NDArray
from PIL import Image

from assess.core.progress import Advance
from assess.report.elements import DPI
from assess.report.figures.layout import WIDTH, paint
from assess.report.figures.marks import Figure

PAGE_HEIGHT = 9  # inches
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 3.5,
    "ytick.labelsize": 8,
    "svg.hashsalt": "assess",
    "text.hinting": "none",  # which 300 dpi does not need
    "text.parse_math": False,  # a name with dollar signs stays text
}
SPARE_COLORS = 32  # of a palette, kept for the colors that are furthest from the others
PALETTE_SIZE, WHITE = 256, 0xFFFFFFFF
LARGEST_ERROR = 16  # of 255, in any channel; a picture that needs more keeps all its colors
MOST_COLORS = 10_000  # beyond which no palette is tried


def render(
    figures: Sequence[Figure],
    labels: list[str],
    with_svg: bool,
    advance: Advance = lambda *_: None,
    shapes: Sequence[float] = (),
) -> list[tuple[str, dict[str, bytes]]]:
    """Each one's alt text and files by extension. A PNG is compressed as the next is drawn.

    `shapes` gives each a height, as a fraction of its width. The default suits a page.
    """
    images = []
    stamp = "; ".join(labels)  # on every figure, since one is often copied out of its report
    # One renderer serves them all, since matplotlib remembers the size of each text by renderer.
    renderer = _renderer(PAGE_HEIGHT * DPI)
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), ThreadPoolExecutor(1) as pool:
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the caption has the name in full
        for figure, shape in zip(figures, shapes or [0] * len(figures), strict=True):
            canvas = Canvas(dpi=DPI)
            alt = paint(figure.grid, canvas, stamp, shape * WIDTH)
            pixels, svg = _pixels(canvas, renderer), io.BytesIO()
            if with_svg:
                canvas.savefig(svg, format="svg", metadata={"Date": None})
            images.append((alt, pool.submit(png, pixels, DPI), svg.getvalue()))
            advance(len(images), len(figures))
    return [
        (alt, {"png": file.result()} | ({"svg": svg} if svg else {})) for alt, file, svg in images
    ]


def _pixels(canvas: Canvas, renderer: Any) -> NDArray[np.uint8]:
    """A figure is drawn at the foot of the renderer's surface."""
    height = int(canvas.bbox.height)
    if height > renderer.height:
        renderer = _renderer(height)
    surface = np.asarray(renderer.buffer_rgba())[-height:]
    surface[:] = 255
    canvas.patch.set_visible(False)
    canvas.draw(renderer)
    canvas.patch.set_visible(True)
    return surface.copy()


def _renderer(height: int) -> Any:
    kind: Any = RendererAgg
    return kind(round(WIDTH * DPI), height, DPI)


def png(pixels: NDArray[np.uint8], dpi: int) -> bytes:
    """`pixels` is [row, column, RGBA], and opaque."""
    image = _with_palette(pixels) or Image.fromarray(pixels).convert("RGB")
    file = io.BytesIO()
    image.save(file, "PNG", dpi=(dpi, dpi), compress_level=2, compress_type=zlib.Z_RLE)
    return file.getvalue()


def _with_palette(pixels: NDArray[np.uint8]) -> Image.Image | None:
    """The commonest colors are exact. The others, of soft edges, take the nearest of those."""
    packed = pixels.reshape(-1).view(np.uint32)
    is_inked = packed != WHITE
    inks = packed[is_inked]
    colors, counts = np.unique(inks, return_counts=True)
    if len(colors) > MOST_COLORS:
        return None
    channels = colors.view(np.uint8).reshape(-1, 4)[:, :3].astype(np.int16)
    palette = _palette(channels, counts)
    errors = _distances(channels, palette)
    if errors.min(axis=1).max(initial=0) > LARGEST_ERROR:
        return None
    indices = np.zeros(len(packed), np.uint8)
    indices[is_inked] = errors.argmin(axis=1)[np.searchsorted(colors, inks)]
    image = Image.fromarray(indices.reshape(pixels.shape[:2]))
    image.putpalette(palette.astype(np.uint8).tobytes())
    return image


def _palette(channels: NDArray[np.int16], counts: NDArray[np.intp]) -> NDArray[np.int16]:
    """White, the commonest colors, one from each region of the color space, and then the rest."""
    by_count = channels[np.argsort(-counts, kind="stable")]
    _, firsts = np.unique(by_count // 16 @ [1, 16, 256], return_index=True)
    order = dict.fromkeys([*range(min(64, len(by_count))), *sorted(firsts), *range(len(by_count))])
    palette = np.vstack([np.full(3, 255, np.int16), by_count[list(order)]])
    palette = palette[: PALETTE_SIZE - SPARE_COLORS]
    errors = _distances(channels, palette).min(axis=1)
    while len(palette) < PALETTE_SIZE and errors.any():
        palette = np.vstack([palette, channels[errors.argmax()]])
        errors = np.minimum(errors, _distances(channels, palette[-1:])[:, 0])
    return palette


def _distances(colors: NDArray[np.int16], palette: NDArray[np.int16]) -> NDArray[np.int16]:
    """[color, entry]: the largest difference in any channel."""
    red, green, blue = (np.abs(colors[:, i, None] - palette[:, i]) for i in range(3))
    return np.asarray(np.maximum(np.maximum(red, green), blue))
