"""`--changed` on an update whose kept run has changed in more than its estimates."""

from pathlib import Path

import assess
from support import TIER5, edit, write_stock

UPDATE = {"estimator": None, "harvest": TIER5, "assessment_year": 2019}


def run(cli, *arguments):
    done = cli("run", *arguments, "--changed", "--no-report")
    assert done.code == 0, done.err
    return done.err


def set_up(cli):
    write_stock(folder="full", harvest=TIER5)
    run(cli, "full")
    write_stock(folder="update", update_of="../outputs/full", **UPDATE)
    run(cli, "update")
    assert "nothing changed" in run(cli, "update")


def test_an_update_takes_its_kept_runs_new_label(cli):
    set_up(cli)
    write_stock(folder="full", harvest=TIER5, labels=["Draft"])
    run(cli, "full")
    assert "the accepted run that it updates may have changed" in run(cli, "update")
    assert "Draft" in assess.read("outputs/update").labels
    assert "nothing changed" in run(cli, "update")


def test_in_one_batch_an_update_follows_its_kept_run(cli):
    set_up(cli)
    write_stock(folder="full", harvest=TIER5, labels=["Draft"])
    run(cli, "update", "full", "--jobs", 1)
    assert "Draft" in assess.read("outputs/update").labels


def test_an_update_learns_that_its_kept_run_has_since_failed(cli):
    set_up(cli)
    edit(Path("full/survey.csv"), "8200", "-8200")
    assert cli("run", "full", "--no-report").code == 2
    assert "may be out of date" in run(cli, "update")
    assert "nothing changed" in run(cli, "update")
