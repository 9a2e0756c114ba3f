"""A saved run is taken again only if nothing but its report has changed."""

from pathlib import Path

from pytest import approx

import assess
from support import write_stock

TIER6 = {"rule": "tier6", "years": [2016, 2017]}


def write_member(catches):
    catch = [("year", "catch"), *zip((2016, 2017), catches, strict=True)]
    write_stock({"catch": catch}, "skate", estimator=None, catch="catch.csv", harvest=TIER6)


def test_a_members_new_data_are_used_though_the_prose_changed_with_them(cli):
    members = {"Skate": {"rule": "from_config", "config": "../skate"}}
    path = write_stock(
        folder="complex", estimator=None, members=members, report={"chapter": "chapter.md"}
    )
    for prose, catches, ofl in (("First.", (100, 300), 200), ("Second.", (100, 700), 400)):
        write_member(catches)
        Path("complex/chapter.md").write_text(prose)
        assert cli("run", path, "--no-report", "--out", "out").code == 0
        assert assess.read("out").estimates.value("ofl", year=2019) == approx(ofl)
