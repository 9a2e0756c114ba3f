"""What many tests share: writing a stock, and where things are."""

import csv
import io
import runpy
from pathlib import Path

import pytest
import yaml

import assess

ROOT = Path(__file__).resolve().parents[1]
PEER_DATA = ROOT.parent / "shared" / "peer-data"
needs_peer_data = pytest.mark.skipif(not PEER_DATA.is_dir(), reason="there is no ../shared folder")

SURVEY = """year,stratum,biomass,cv
2010,West,8200,0.21
2012,West,12900,0.18
2014,West,15100,0.22
2016,West,9400,0.17
2018,West,7100,0.19
2010,East,2600,0.25
2012,East,2100,0.28
2014,East,4300,0.22
2016,East,5900,0.24
2018,East,5200,0.2
"""
RANDOM_EFFECTS = {"method": "random_effects", "survey": "survey.csv"}
TIER5 = {"rule": "tier5", "natural_mortality": 0.04}


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def write_stock(tables=None, folder=".", **config):
    """A stock in the working folder. Without `tables` it has a two-stratum survey."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in ({"survey": SURVEY} | (tables or {})).items():
        text = table if isinstance(table, str) else as_csv(table)
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    config = {"name": "Test", "assessment_year": 2018, "estimator": RANDOM_EFFECTS} | config
    config = {key: value for key, value in config.items() if value is not None}
    (folder / "stock.yaml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return folder / "stock.yaml"


def run(tables=None, **config):
    return assess.run(write_stock(tables, **config))


def model_of(stock, model=None):
    from assess.assessment.read import read_assessment

    return read_assessment(assess.load(stock, model)).model


def refusal(function, *arguments, **options):
    """The message of the InputError that a call must raise."""
    with pytest.raises(assess.InputError) as caught:
        function(*arguments, **options)
    return str(caught.value)


def simulator(example):
    return runpy.run_path(str(ROOT / "inputs" / example / "simulate.py"))


def example(method, name="example"):
    """Write what `assess new` writes, and return the config's path and content."""
    from assess.config.examples import example_files
    from assess.results.storage.folder import write_new_files

    write_new_files(Path(), example_files(name, method))
    path = Path("configs", f"{name}.yaml")
    return path, yaml.safe_load(path.read_text())


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


def contents(folder):
    """Every visible file's bytes, by relative path."""
    files = (file for file in Path(folder).rglob("*") if file.is_file())
    return {
        f.relative_to(folder).as_posix(): f.read_bytes() for f in files if ".assess" not in f.parts
    }
