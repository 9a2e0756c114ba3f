"""The documents that a run writes only when its config or `--also` asks for them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from assess.config.load import Config
from assess.config.report import FurtherDocument
from assess.core.errors import InputError, suggest
from assess.core.shell import command
from assess.results.results import Results
from assess.results.storage.folder import OutputFolder

FILES: dict[FurtherDocument, str] = {
    "pdf": "report.pdf",
    "slides": "slides.pptx",
    "sara": "sara.dat",
}
Also = Sequence[FurtherDocument]


def named_by(options: Iterable[str], documents: bool = True) -> list[FurtherDocument]:
    """What the `--also` options name. `documents` is false with `--no-report`."""
    words = [word.strip() for option in options for word in option.split(",")]
    if words and not documents:
        raise InputError("--also adds to the report, which --no-report skips. Remove one of them.")
    if not all(words):
        raise InputError(f"--also: a name is missing. Write it as in --also {','.join(FILES)}.")
    if unknown := [word for word in words if word.lower() not in FILES]:
        raise InputError(
            *(f"--also: '{word}' is not a document. {suggest(word, FILES)}" for word in unknown)
        )
    return [each for each in FILES if each in map(str.lower, words)]


def asking_for(results: Results, also: Also) -> Results:
    """A copy whose `report.also` is what to write now. An evaluation writes none of them."""
    asked = [*results.settings.report.also, *also] if results.kind == "run" else []
    report = results.config["report"] | {"also": [each for each in FILES if each in asked]}
    return replace(results, config=results.config | {"report": report})


def check_documents(config: Config, also: Also = ()) -> None:
    """Before any fit, refuse a config that lacks what a document needs."""
    if "sara" in (*config.settings.report.also, *also):
        from assess.report.sara.requirements import check_form

        check_form(config.settings, config.place)


def sara_file(
    results: Results, evaluations: list[Results], folder: OutputFolder
) -> dict[str, bytes]:
    """Nothing unless it is asked for. The folder's notes name each figure that it lacks."""
    if "sara" not in results.settings.report.also:
        return {}
    from assess.report.sara.form import sara_form
    from assess.report.sara.requirements import check_form

    model = ["--model", results.model] if results.model else []
    rerun = command("run", "CONFIG", *model, "--out", folder.path, "--also", "sara")
    then = (
        f"A saved run has its own copy of the config, so after you edit the config, run {rerun}. "
        "If only `report` was edited, the model is not refitted, unless assess itself has changed."
    )
    check_form(results.settings, lambda key: f"The config of {results.stock}, {key}", then)
    content, gaps = sara_form(results, evaluations)
    folder.notes += [f"In {folder.path / FILES['sara']}, {gap}" for gap in gaps]
    return {FILES["sara"]: content}


def held_in(path: Path) -> list[FurtherDocument]:
    """Those that we wrote in a folder, and that are still there."""
    present = [each for each, name in FILES.items() if (path / name).exists()]
    written = OutputFolder(path).written() if present else {}
    return [each for each in present if FILES[each] in written]


def removal_notes(path: Path, held_before: Also) -> list[str]:
    return [
        f"{path / FILES[each]} belonged to the earlier run, so it was removed. To write it for "
        f"this run, use {command('report', path, '--also', each)}."
        for each in held_before
        if not (path / FILES[each]).exists()
    ]
