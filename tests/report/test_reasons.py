"""What the summary and `assess check` say of the limits and the stock."""

import datetime
from pathlib import Path

from made_up import Fish, Y, long, run_survey, run_tables, yearly
from support import RANDOM_EFFECTS, edit

GIVEN = {"rule": "carried_over", "ofl": 1000, "source": "Made up.", "p_star": 0.45, "category": 1}


def printed(cli, command="run"):
    done = cli(command, "stock.yaml", *(["--no-report"] if command == "run" else []))
    assert done.code == 0, done.err
    return " ".join(done.out.split())


def test_the_opening_gives_the_acl_and_its_reason(cli):
    run_tables({}, harvest=GIVEN | {"depletion": [0.11, 0.08]})
    text = printed(cli)
    assert "The recommended 2021 ACL, ABC and OFL are 114 t, 939 t and 1,000 t." in text
    assert (
        "sets the ACL below the ABC in 2021, because spawning biomass is 11% of its unfished level."
        in text
    )
    assert (
        "sets the ACL to zero in 2022, because spawning biomass is 8% of its unfished level."
        in text
    )
    run_tables({}, harvest=GIVEN | {"depletion": 0.08})
    assert "are 0 t, 939 t and 1,000 t." in printed(cli) and "939 935 0 0" in printed(cli)
    run_tables({}, harvest=GIVEN | {"depletion": 0.5})
    assert "40-10" not in printed(cli)


def test_a_closure_is_given_with_its_reason(cli):
    fish = Fish().times(0.15)
    results = fish.run(sea_lion_prey=True)
    assert results.estimates.value("sea_lion_closure", year=Y + 1) == 1
    assert (
        f"sea lion rule sets the 2021 ABC to zero: at the maximum F, spawning biomass would be "
        f"below B20% ({0.2 * fish.b100:,.0f} t)." in printed(cli)
    )
    assert Fish().run(sea_lion_prey=True).estimates.value("sea_lion_closure", year=Y + 1) == 0
    assert "sea lion" not in printed(cli)
    Fish().times(0.01).run()
    assert "allows no fishing in 2021, because spawning biomass is at most 5% of B40%." in printed(
        cli
    )


def test_the_summarys_m_is_the_one_that_sets_the_ofl(cli):
    Fish(mortality=((0.2,) * 5,)).run()
    edit("stock.yaml", "rule: tier3\n  simulations: 2", "rule: tier5\n  natural_mortality: 0.1")
    assert "(natural mortality rate) n/a n/a 0.1 0.1" in printed(cli)


def test_notes_are_printed_and_saved(cli):
    run_survey({"Kelp": [7013, 6421], "Reef": [2987, 3350], "Total": [10_000, 9771]})
    done = cli("run", "stock.yaml", "--out", "out")
    assert "Note: survey.csv: left out the totals on lines 4, 7" in done.err
    page = Path("out/diagnostics.html").read_text(encoding="utf-8")
    assert "left out the totals on lines 4, 7" in page


def test_check_ends_with_the_stock_as_it_was_understood(cli):
    rows = [
        (year, name, stratum, 900 + year % 7 * len(name) * len(stratum) ** 2, 0.2)
        for year in (2016, 2018)
        for name in ("Dusky", "Harlequin")
        for stratum in ("Kodiak", "Yakutat")
    ]
    caught = {"dusky": [50, 60, 55, 20], "harlequin": [9, 8, 7, 3], "Yelloweye": [30, -9999, 31, 5]}
    run_tables(
        {
            "survey": [("year", "species", "stratum", "biomass", "cv"), *rows],
            "catch": long("species", "catch", caught),
            "specifications": yearly("ofl", [400, 410]),
        },
        estimator=RANDOM_EFFECTS,
        areas={"West": "kodiak", "East": "yakutat"},
        harvest={"rule": "tier5", "natural_mortality": 0.1},
        members={"Yelloweye": {"rule": "tier6", "years": [Y - 1, Y - 1]}},
        catch_as_of=datetime.date(Y, 6, 30),
    )
    assert printed(cli, "check").endswith(
        "Test: the config and its inputs are valid. "
        "Members: Dusky, Harlequin (Tier 5) Members: Yelloweye (Tier 6) "
        "Areas: West (Kodiak), East (Yakutat) "
        "Years: data up to 2020, and advice for 2021 and 2022 Survey: 2016, 2018 "
        "Catch: 2017-2020, as of 2020-06-30 "
        "Incomplete: 2018: some of its catch is confidential or empty "
        "Incomplete: 2020: its catch is known only up to 2020-06-30 Past OFLs: 2019-2020"
    )
