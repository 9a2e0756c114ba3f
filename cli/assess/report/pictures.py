"""Drawing the figures of a run and of its evaluations, but for those that are drawn already."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from assess.core.progress import step
from assess.core.version import code_digest
from assess.report.cautions import labels_for_readers
from assess.report.chapter.exhibits import Exhibit
from assess.report.elements import Picture, printable
from assess.report.figures.marks import Figure
from assess.results.attachments import LAST_RUN
from assess.results.results import Results
from assess.results.storage.csv_text import to_csv
from assess.results.storage.folder import PRIVATE, digest
from assess.results.storage.names import file_name

INDEX = f"{PRIVATE}/figures.json"
Image = tuple[str, dict[str, bytes]]  # its alt text, and its files by extension


def name_files(exhibits: Iterable[Exhibit]) -> None:
    taken: set[str] = set()
    for exhibit in (each for own in _by_run(exhibits) for each in own):
        assert exhibit.declared is not None
        for page in exhibit.pages:
            name = exhibit.declared.filled(page.of) + (f"_{page.page}" if page.page > 1 else "")
            taken.add((stem := file_name(name, taken)).lower())
            exhibit.files.append(f"figures/{stem}.png")


def _by_run(exhibits: Iterable[Exhibit]) -> list[list[Exhibit]]:
    """The figures of the run, and of each evaluation."""
    by_run: dict[int, list[Exhibit]] = {}
    for exhibit in exhibits:
        if exhibit.pages:
            by_run.setdefault(id(exhibit.of), []).append(exhibit)
    return list(by_run.values())


def draw(
    exhibits: Iterable[Exhibit], results: Results, folder: Path
) -> tuple[dict[str, Picture], dict[str, bytes]]:
    """The picture of each file that has been named, and all the files to save.

    An evaluation's may be in this folder, or still only in its own.
    """
    with_svg = results.settings.report.svg
    folders = [folder, *(file.parents[1] for file in sorted(folder.glob(f"*/{INDEX}")))]
    pictures, files, index = dict[str, Picture](), dict[str, bytes](), dict[str, list[Any]]()
    for own in _by_run(exhibits):
        run = own[0].of or results
        key, pages = _key(run, with_svg), [page for each in own for page in each.pages]
        kept = next(filter(None, (_kept(each, key) for each in folders)), None)
        images, index[key] = kept or _draw(run, pages, with_svg), []
        own_files = (file for each in own for file in each.files)
        for file, (alt, contents) in zip(own_files, images, strict=True):
            pictures[file] = Picture(" ".join(printable(alt).split()), contents["png"])
            named = {f"{Path(file).stem}.{kind}": content for kind, content in contents.items()}
            files |= {f"figures/{name}": content for name, content in named.items()}
            index[key].append([alt, {name: digest(content) for name, content in named.items()}])
    return pictures, files | {INDEX: json.dumps(index, indent=1).encode()}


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
