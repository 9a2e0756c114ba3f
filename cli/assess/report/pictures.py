"""Drawing the figures of a run and of its evaluations, but for those that are drawn already."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from assess.core.progress import step
from assess.core.version import code_digest
from assess.report.cautions import labels_for_readers
from assess.report.elements import Figure, Picture
from assess.report.words import report_setting
from assess.results.results import Results
from assess.results.storage.csv_text import to_csv
from assess.results.storage.folder import PRIVATE, digest
from assess.results.storage.names import file_name

INDEX = f"{PRIVATE}/figures.json"


@dataclass
class Drawn:
    pictures: list[Picture] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)


class _Drawing(NamedTuple):
    name: str
    caption: str
    alt: str
    continues: str
    images: dict[str, bytes]  # by extension


def figures_of(results: Results) -> Iterator[Figure]:
    from assess.report.figures import advice, catch, compositions, evaluations, indices, population

    if results.kind != "run":
        yield from evaluations.evaluation_figures(results)
        return
    for figures in (
        catch.catch_figures,
        catch.subarea_survey_figures,
        compositions.observed_figures,
        compositions.length_frequency_figures,
        compositions.selectivity_figures,
        indices.index_figures,
        indices.region_wide_figures,
        indices.trend_figures,
        compositions.fit_figures,
        compositions.pooled_figures,
        compositions.one_step_figures,
        population.series_figures,
        population.recruitment_figures,
        population.production_figures,
        advice.apportionment_figures,
        catch.exploitation_figures,
        advice.phase_plane,
        advice.scenario_figures,
        advice.distribution_figures,
    ):
        yield from figures(results)


def pictures_of(results: Results, evaluations: list[Results], folder: Path) -> Drawn:
    """An evaluation's figures may be in this folder, or still only in its own."""
    drawn, taken, index = Drawn(), set[str](), dict[str, list[Any]]()
    with_svg = results.config["report"]["svg"]
    folders = [folder, *(file.parents[1] for file in sorted(folder.glob(f"*/{INDEX}")))]
    for run in (results, *evaluations):
        key = _key(run, with_svg)
        kept = next(filter(None, (_kept(each, key) for each in folders)), None)
        index[key], stems = [], dict[str, str]()
        for each in kept or _draw(run, with_svg):
            stem = stems[each.name] = file_name(each.name, taken)
            taken.add(stem.lower())
            files = {f"figures/{stem}.{kind}": content for kind, content in each.images.items()}
            drawn.files |= files
            first = stems.get(each.continues, "")
            drawn.pictures.append(
                Picture(stem, each.caption, each.alt, first, f"figures/{stem}.png")
            )
            digests = {Path(name).name: digest(content) for name, content in files.items()}
            index[key].append([each.name, each.caption, each.alt, each.continues, digests])
    drawn.files[INDEX] = json.dumps(index, indent=1).encode()
    return drawn


def _key(run: Results, with_svg: bool) -> str:
    """A digest of all that a figure can show."""
    shown = [
        code_digest(),
        with_svg,
        [report_setting(run, key) or None for key in ("indices", "length_unit")],
        [run.facts["signature"], run.facts.get("options"), run.labels],
        [each.sha256 for key, each in run.inputs.items() if key not in run.attachments],
        digest(to_csv(run.estimates)),
    ]
    return digest(json.dumps(shown).encode())


def _kept(folder: Path, key: str) -> list[_Drawing] | None:
    """None unless the folder has every one, as it was drawn."""
    drawings = []
    try:
        index = json.loads((folder / INDEX).read_bytes())
        for name, caption, alt, continues, digests in index[key]:
            files = {file: (folder / "figures" / Path(file).name).read_bytes() for file in digests}
            if digests != {file: digest(content) for file, content in files.items()}:
                return None
            images = {file.rpartition(".")[2]: content for file, content in files.items()}
            drawings.append(_Drawing(name, caption, alt, continues, images))
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return drawings


def _draw(run: Results, with_svg: bool) -> list[_Drawing]:
    with step("Drawing") as advance:
        from assess.report.figures import canvas

        figures = list(figures_of(run))
        images = canvas.render(figures, labels_for_readers(run), with_svg, advance)
    return [
        _Drawing(figure.name, figure.caption, alt, figure.continues, files)
        for figure, (alt, files) in zip(figures, images, strict=True)
    ]
