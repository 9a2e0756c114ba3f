import shutil
from pathlib import Path

import pytest

import assess
from assess.cycle.outputs import save
from support import TIER5, contents, edit, run, write_stock


def with_alternatives(*names):
    alternatives = {name: {"seed": number} for number, name in enumerate(names, 2)}
    return write_stock(folder="cod", harvest=TIER5, alternatives=alternatives)


def folders_by_model():
    folders = [file.parent for file in Path("outputs/cod").glob("*/run.json")]
    return {assess.read(folder).model: folder.name for folder in folders}


def test_alternatives_never_share_a_folder_and_ordinary_names_keep_theirs(cli):
    ordinary = {"M": "M", "Model 16.1a": "Model_16.1a", "low_q": "low_q"}
    names = [*ordinary, "M+", "M-", "M<0.05", "M>0.05", "High", "high", "高", "低", "Tables"]
    path = with_alternatives(*names)
    for name in names:
        assert cli("run", path, "--model", name, "--no-report").code == 0
    folders = folders_by_model()
    assert ordinary.items() <= folders.items()
    assert len({folder.lower() for folder in folders.values()} - {"tables"}) == len(names)


def test_a_batch_an_evaluation_and_a_failure_find_the_same_folder(cli):
    path = with_alternatives("M+", "M-")
    other = write_stock(folder="ling", harvest=TIER5)
    assert cli("run", path, other, "--model", "M+", "--no-report").code == 2
    assert not Path("outputs/ling").exists()
    folder = Path("outputs/cod", folders_by_model()["M+"])
    assert folder.name != "M"
    assert cli("retro", path, "--model", "M+", "--peels", 1, "--no-report").code == 0
    assert assess.read(folder / "retro").model == "M+"
    edit(path, "tier5", "teir5")
    assert f"{folder} still holds" in cli("run", path, "--model", "M+").err


def test_an_alternative_does_not_replace_an_evaluation_of_its_name(cli):
    path = with_alternatives("retro")
    assert cli("retro", path, "--peels", 1, "--no-report").code == 0
    done = cli("run", path, "--model", "retro", "--no-report")
    assert done.code == 2 and "holds an evaluation of the same name" in done.err
    assert assess.read("outputs/cod/retro").kind == "retro"


@pytest.fixture
def killed(monkeypatch):
    """Copies of a folder as a kill would leave it before each move, while `action` runs."""

    def copies_during(action, folder):
        copies, replace = [], Path.replace

        def copy_and_replace(source, target):
            copy = Path(f"{folder}_{len(copies)}")
            copies.append(shutil.copytree(folder, copy, ignore=shutil.ignore_patterns("lock")))
            return replace(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", copy_and_replace)
            action(Path(folder))
        return copies

    return copies_during


@pytest.mark.slow
def test_a_kill_at_any_step_mixes_no_files_and_is_undone(killed, cli):
    assess.run(write_stock(harvest=TIER5), out="out", report=False)
    old = contents("out")
    shutil.copytree("out", "earlier")
    edit("survey.csv", "7100", "9100")
    later = run(
        {"survey": Path("survey.csv").read_text()}, harvest=TIER5, areas={"All": ["West", "East"]}
    )
    copies = killed(lambda folder: save(later, folder, documents=False), "out")
    new = contents("out")
    assert len(copies) > 20
    last = copies.pop()  # its undoing has the most steps, and each of those may be killed too
    for copy in copies + killed(assess.read, last):
        left = contents(copy)
        assert left.items() <= old.items() or left.items() <= new.items()
        assert "run.json" not in left or left in (old, new)
        assert "Nothing changed." in cli("diff", "earlier", copy).out
        assert contents(copy) == old
        assert save(later, copy, documents=False) == [] and contents(copy) == new
