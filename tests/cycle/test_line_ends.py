"""Git and editors convert line ends between systems, which changes no data."""

import hashlib
import json
from pathlib import Path

import pytest

import assess
from assess.core.hashes import fingerprint, has_hash
from support import SURVEY, TIER5, write_stock

ENDS = {
    "LF": lambda text: text,
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "mixed": lambda text: text.replace("\n", "\r\n", 3),
}
TEXTS = {"survey.csv": SURVEY, "other.csv": SURVEY, "chapter.md": "# One\n\nTwo.\n\nThree.\n"}


def write_texts(ends):
    for name, text in TEXTS.items():
        Path(name).write_bytes(ENDS[ends](text).encode())


@pytest.fixture
def stock():
    alternatives = {"other": {"estimator": {"survey": "other.csv"}}}
    return write_stock(harvest=TIER5, alternatives=alternatives, report={"chapter": "chapter.md"})


@pytest.mark.parametrize(("before", "after"), [("LF", "CRLF"), ("CRLF", "LF"), ("mixed", "CRLF")])
def test_new_line_ends_are_no_change(stock, cli, before, after):
    command = ("run", stock, "--changed", "--no-report", "--out", "out")
    write_texts(before)
    cli(*command)
    saved = assess.read("out")
    (recorded,) = (each.sha256 for each in saved.inputs.values() if each.file == "survey.csv")
    assert recorded == hashlib.sha256(Path("survey.csv").read_bytes()).hexdigest()
    write_texts(after)
    assert "nothing changed" in cli(*command).err
    later = assess.run(stock, out="later", report=False)
    assert "Nothing changed." in cli("diff", "out", "later").out
    # These decide whether an evaluation that is made now joins the earlier run's chapter.
    for fact in ("signature", "alternatives_signature", "stages"):
        assert later.facts[fact] == saved.facts[fact]
    Path("survey.csv").write_bytes(ENDS[after](SURVEY.replace("7100", "7200")).encode())
    assert "survey.csv changed" in cli(*command).err


@pytest.mark.parametrize("after", ["CRLF", "LF"])
def test_the_plain_hash_that_an_earlier_release_saved_is_understood(stock, cli, after):
    write_texts("CRLF")
    assess.run(stock, out="out", report=False)
    record = json.loads(Path("out/run.json").read_bytes())
    for entry in record["inputs"].values():
        del entry["lf_sha256"]
    Path("out/run.json").write_text(json.dumps(record))
    write_texts(after)
    assert "nothing changed" in cli("run", stock, "--changed", "--no-report", "--out", "out").err


def test_every_byte_of_a_binary_file_counts():
    one, other = Path("one.xls"), Path("other.xls")
    one.write_bytes(b"\0\r\n")
    other.write_bytes(b"\0\n")
    assert fingerprint(one) != fingerprint(other) and has_hash(one, fingerprint(one))
    assert not has_hash(one, fingerprint(other)) and not has_hash(other, fingerprint(one))
