"""Pixels as a PNG file with a palette, which is a third of the size and four times as quick."""

import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

PALETTE_SIZE, WHITE = 256, 0xFFFFFFFF
LARGEST_ERROR = 16  # of 255, in any channel; a picture that needs more keeps all its colors
MOST_COLORS = 5000  # beyond which no palette is tried


def png(pixels: NDArray[np.uint8], dpi: int) -> bytes:
    """`pixels` is [row, column, RGBA], and opaque."""
    image = _with_palette(pixels) or Image.fromarray(pixels).convert("RGB")
    file = io.BytesIO()
    image.save(file, "PNG", dpi=(dpi, dpi), compress_level=2)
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
    return np.vstack([np.full(3, 255, np.int16), by_count[list(order)]])[:PALETTE_SIZE]


def _distances(colors: NDArray[np.int16], palette: NDArray[np.int16]) -> NDArray[np.int16]:
    """[color, entry]: the largest difference in any channel."""
    red, green, blue = (np.abs(colors[:, i, None] - palette[:, i]) for i in range(3))
    return np.asarray(np.maximum(np.maximum(red, green), blue))
