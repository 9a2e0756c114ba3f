"""Drawing the figures of a run and of its evaluations, but for those that are drawn already."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from assess.core.progress import step
from assess.core.version import code_digest
from assess.report.cautions import labels_for_readers
from assess.report.chapter.exhibits import Exhibit
from assess.report.elements import Picture
from assess.report.figures.marks import Figure
from assess.results.attachments import LAST_RUN
from assess.results.results import Results
from assess.results.storage.csv_text import to_csv
from assess.results.storage.folder import PRIVATE, digest
from assess.results.storage.names import file_name

INDEX = f"{PRIVATE}/figures.json"
Image = tuple[str, dict[str, bytes]]  # its alt text, and its files by extension


def draw(exhibits: Iterable[Exhibit], results: Results, folder: Path) -> dict[str, bytes]:
    """Give each figure its pictures, and return their files.

    An evaluation's may be in this folder, or still only in its own.
    """
    with_svg, by_run = results.settings.report.svg, dict[int, list[Exhibit]]()
    for exhibit in exhibits:
        if exhibit.pages:
            by_run.setdefault(id(exhibit.of), []).append(exhibit)
    folders = [folder, *(file.parents[1] for file in sorted(folder.glob(f"*/{INDEX}")))]
    files, taken, index = dict[str, bytes](), set[str](), dict[str, list[Any]]()
    for own in by_run.values():
        run = own[0].of or results
        key, pages = _key(run, with_svg), [(each, page) for each in own for page in each.pages]
        kept = next(filter(None, (_kept(each, key) for each in folders)), None)
        images, index[key] = kept or _draw(run, [page for _, page in pages], with_svg), []
        for (exhibit, page), (alt, contents) in zip(pages, images, strict=True):
            assert exhibit.declared is not None
            name = exhibit.declared.filled(page.of) + (f"_{page.page}" if page.page > 1 else "")
            taken.add((stem := file_name(name, taken)).lower())
            exhibit.pictures.append(Picture(alt, f"figures/{stem}.png"))
            named = {f"{stem}.{kind}": content for kind, content in contents.items()}
            files |= {f"figures/{name}": content for name, content in named.items()}
            index[key].append([alt, {name: digest(content) for name, content in named.items()}])
    return files | {INDEX: json.dumps(index, indent=1).encode()}


def _key(run: Results, with_svg: bool) -> str:
    """A digest of all that a figure can show."""
    shown = [
        code_digest(),
        with_svg,
        run.settings.report.model_dump(include={"indices", "length_unit"}),
        [run.facts["signature"], run.facts.get("options"), run.labels],
        [each.sha256 for key, each in run.inputs.items() if key not in run.attachments],
        digest(to_csv(run.estimates)),
        digest(run.attachments.get(LAST_RUN, b"")),
    ]
    return digest(json.dumps(shown).encode())


def _kept(folder: Path, key: str) -> list[Image] | None:
    """None unless the folder has every one, as it was drawn."""
    images = []
    try:
        for alt, digests in json.loads((folder / INDEX).read_bytes())[key]:
            files = {file: (folder / "figures" / Path(file).name).read_bytes() for file in digests}
            if digests != {file: digest(content) for file, content in files.items()}:
                return None
            images.append((alt, {file.rpartition(".")[2]: each for file, each in files.items()}))
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return images


def _draw(run: Results, figures: list[Figure], with_svg: bool) -> list[Image]:
    with step("Drawing") as advance:
        from assess.report.figures import canvas

        return canvas.render(figures, labels_for_readers(run), with_svg, advance)
