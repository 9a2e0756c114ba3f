"""Drawing a run's figures, unless its folder holds the same ones."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from assess.core.results import Results
from assess.core.version import code_digest
from assess.report.cautions import label_for_readers
from assess.report.elements import Figure, Picture
from assess.report.words import report_setting
from assess.storage.csv_text import to_csv
from assess.storage.folder import PRIVATE, digest
from assess.storage.names import file_name

INDEX = f"{PRIVATE}/figures.json"


@dataclass
class Drawn:
    pictures: list[Picture] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)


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
    key = _key(results, evaluations)
    if kept := _kept(folder, key):
        return kept
    drawn = _draw(results, evaluations)
    index = {
        "key": key,
        "pictures": [asdict(picture) for picture in drawn.pictures],
        "files": {name: digest(content) for name, content in drawn.files.items()},
    }
    drawn.files[INDEX] = json.dumps(index, indent=1).encode()
    return drawn


def _key(results: Results, evaluations: list[Results]) -> str:
    """A digest of all that a figure can show."""
    shown = [
        code_digest(),
        [report_setting(results, key) or None for key in ("indices", "length_unit", "svg")],
        [
            [run.facts["signature"], run.facts.get("options"), run.labels, _digest(run)]
            for run in (results, *evaluations)
        ],
    ]
    return digest(json.dumps(shown).encode())


def _digest(results: Results) -> str:
    return digest(to_csv(results.estimates))


def _kept(folder: Path, key: str) -> Drawn | None:
    try:
        content = (folder / INDEX).read_bytes()
        index = json.loads(content)
        names = [name for name in index["files"] if name == f"figures/{Path(name).name}"]
        files = {name: (folder / name).read_bytes() for name in names}
        if index["key"] != key or index["files"] != {n: digest(c) for n, c in files.items()}:
            return None
        return Drawn([Picture(**each) for each in index["pictures"]], files | {INDEX: content})
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _draw(results: Results, evaluations: list[Results]) -> Drawn:
    from assess.report.figures import canvas

    figures = [figure for run in (results, *evaluations) for figure in figures_of(run)]
    labels = [label_for_readers(label) for label in results.labels]
    images = canvas.render(figures, labels, results.config["report"]["svg"])
    drawn, taken = Drawn(), set[str]()
    stems: dict[str, str] = {}  # of the latest figure of each name
    for figure, (alt, image) in zip(figures, images, strict=True):
        stem = stems[figure.name] = file_name(figure.name, taken)
        taken.add(stem.lower())
        drawn.files |= {f"figures/{stem}.{kind}": content for kind, content in image.items()}
        first = stems.get(figure.continues, "")
        drawn.pictures.append(Picture(stem, figure.caption, alt, first, f"figures/{stem}.png"))
    return drawn
