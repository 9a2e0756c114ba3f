"""Times whole cold processes against their targets: python bench.py [WORD...]

Times are in U, the wall time of importing numpy and scipy.optimize, which is measured beside each
job. Words select the lines whose names hold them. It needs a POSIX system, to measure memory.
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import numpy as np
from timing import ASSESS, measure
from workloads import (
    integrate_recruitment,
    write_age_structured,
    write_bridge,
    write_million,
    write_random_effects,
    write_saved_run,
    write_single_fish,
    write_state_space,
    write_wide,
)

PEER_DATA = Path(__file__).resolve().parents[3] / "shared" / "peer-data"
UNIT = [sys.executable, "-c", "import numpy, scipy.optimize"]
# The name, the arguments, the targets in U and MiB, and the number of runs.
JOBS = [
    ("Help", "--help", 0.4, None, 7),
    ("GOA thornyhead", "run {peer}/goa-thornyhead/stock.yaml --no-report", 1.2, 100, 41),
    ("2019 northern rockfish", "run northern --no-report", 1.9, 150, 41),
    ("Its 10 peels", "retro northern --peels 10 --no-report", 4.5, None, 5),
    ("Its MCMC", "mcmc seeded --no-report", 40, None, 5),
    ("2023 GOA perch", "run gulf_perch --no-report", 2.1, 150, 41),
    ("The perch's MCMC", "mcmc seeded --no-report", None, None, 3),
    ("2024 BSAI perch", "run bsai_perch --no-report", 5, 300, 5),
    ("2024 yellowfin sole", "run yellowfin --no-report", 5, 250, 9),
    ("2024 rock sole", "run rock_sole --no-report", 5, 250, 9),
    ("2022 Atka mackerel", "run atka --no-report", 3.5, 250, 9),
    ("2024 GOA pollock", "run goa_pollock_2024 --no-report", 3.5, 250, 15),
    ("2024 sablefish", "run sablefish_2024 --no-report", 5, 300, 9),
    ("Yellowtail, with recruits integrated", "run yellowtail --no-report", 4, 200, 11),
    ("Yellowtail, with all numbers", "run yellowtail --model numbers --no-report", 3, 200, 11),
    ("2022 GOA northern rockfish, integrated", "run gulf_northern --no-report", 15, None, 5),
    ("GOA cod from its Report.sso", "run {peer}/ss3-goa-cod-2021 --no-report", 2.5, None, 9),
    ("Surplus production", "run bsai_shortraker --model surplus_production --no-report", 2, 150, 9),
    ("Two species", "run bsai_shortraker_rougheye --no-report", 2, 150, 9),
    (
        "Two species as published",
        "run bsai_shortraker_rougheye --model as_published --no-report",
        2,
        150,
        9,
    ),
    ("OFL distribution", "run other_fish --no-report", 2, 150, 9),
    ("Shortraker with its chapter", "run bsai_shortraker", 5, 300, 7),
    ("Northern rockfish with its chapter", "run northern_rockfish", 6.5, 300, 9),
    ("That chapter after an edit", "run edited/configs/northern_rockfish.yaml", 3, None, 11),
    ("Flathead sole with its compositions and chapter", "run flathead", 12, 500, 9),
    (
        "The perch's PDF, slides and SARA file",
        "report handed_in --also pdf,slides,sara",
        6,
        None,
        7,
    ),
    ("All bundled stocks with chapters", "run --all", 25, None, 3),
    ("The same with nothing changed", "run --all --changed", 1.5, None, 7),
    ("A million catch records", "check million", 8, 600, 3),
    ("A million single fish", "run fish --no-report", 15, 1024, 3),
    ("The Gulf perch's bridge", "compare bridged --since accepted --no-report", 12, None, 5),
    ("A table of 1,500 columns", "check wide", 3, None, 7),
]
# The stocks that are imported first: each one's folder, and its files.
IMPORTS = {
    "northern": (
        "bsai-northern-2019",
        "rockfish nork.dat --control northern.ctl --weights compweights.ctl",
    ),
    "gulf_perch": (
        "goa-perch-2023",
        "rockfish goa_pop_2023.dat --control goa_pop_2023.ctl --maturity mat.dat",
    ),
    "gulf_northern": (
        "goa-northern-2022",
        "rockfish goa_nr_2022.dat --control goa_nr_2022.ctl --maturity mat.dat",
    ),
    "bsai_perch": (
        "bsai-perch-2024",
        "rockfish pop24.dat --control pop24.ctl --weights compweights.ctl",
    ),
    "yellowfin": (
        "flatfish-yellowfin-2024",
        "flatfish mod.ctl --data yfs_2024_EBSNBS_VAST.dat --future-catch future_catch.dat",
    ),
    "rock_sole": (
        "flatfish-rock-sole-2024",
        "flatfish mod.ctl --data c3.dat --future-catch future_catch.dat",
    ),
    "atka": ("amak-atka-2022", "amak mod22/amak.dat --program atka-2022 --units t"),
}
# The manual's examples, and the folder of each one's tables.
EXAMPLES = {
    "goa_pollock_2024": "own-goa-pollock-2024",
    "sablefish_2024": "own-sablefish-2024",
    "yellowtail": "wham-yellowtail",
}
FIT_ONLY = """
import sys, time, assess.assessment.read
def once():
    model = assess.assessment.read.read_assessment(assess.load(sys.argv[1])).model
    start = time.perf_counter()
    assert not model.fit().failures
    return time.perf_counter() - start
print(min(once() for _ in range(3)))
"""


def against_targets(is_wanted):
    print("| Job | Seconds | U | Target | MiB | Target |\n|:--|--:|--:|--:|--:|--:|")
    missed = []
    for name, arguments, most_time, most_memory, runs in JOBS:
        if not is_wanted(name):
            continue
        needs_peer_data = "{peer}" in arguments or {
            *IMPORTS,
            *EXAMPLES,
            "seeded",
            "flathead",
            "bridged",
            "handed_in",
        } & {*arguments.split()}
        if needs_peer_data and not PEER_DATA.is_dir():
            print(f"| {name} | skipped: there is no ../shared folder | | | | |")
            continue
        command = [ASSESS, *(word.format(peer=PEER_DATA) for word in arguments.split())]
        if "million" in arguments:
            write_million()
        if "fish" in arguments.split():
            write_single_fish()
        if "bridged" in arguments:
            write_bridge()
        if "handed_in" in arguments:
            write_saved_run()
        if "wide" in arguments:
            write_wide()
        is_edited = "edited" in arguments
        if is_edited:
            for folder in ("configs", "inputs"):
                shutil.copytree(Path(__file__).resolve().parents[2] / folder, f"edited/{folder}")
        if is_repeat := is_edited or "--changed" in arguments:
            measure(command)
        units = [measure(UNIT)[0] for _ in range(max(5 - runs, 0))]
        results = []
        for run in range(1, runs + 1):
            units.append(measure(UNIT)[0])
            if "seeded" in arguments:  # a chain's length depends on its seed
                shutil.rmtree("seeded", ignore_errors=True)
                shutil.copytree("gulf_perch" if "perch" in name else "northern", "seeded")
                with Path("seeded/stock.yaml").open("a") as file:
                    file.write(f"seed: {run}\n")
            if is_edited:
                with Path("edited/inputs/northern_rockfish/chapter.md").open("a") as file:
                    file.write("\nOne more sentence.\n")
            if "handed_in" in arguments:
                for file in ("report.pdf", "slides.pptx", "sara.dat"):
                    Path("handed_in", file).unlink(missing_ok=True)
            if not is_repeat:  # so that no figure is kept from the run before
                shutil.rmtree("outputs", ignore_errors=True)
            results.append(measure(command))
        seconds, memory = map(median, zip(*results, strict=True))
        time_in_units = seconds / median(units)
        print(
            f"| {name} | {seconds:.2f} | {time_in_units:.1f} | {most_time or ''} | "
            f"{memory:.0f} | {most_memory or ''} |",
            flush=True,
        )
        if time_in_units > (most_time or time_in_units) or memory > (most_memory or memory):
            missed.append(name)
    return missed


def scaling():
    print("\n| Ten times the | Fit time | Whole time | Memory |\n|:--|--:|--:|--:|")
    write_random_effects("usual", 9, 40)
    write_random_effects("strata", 90, 40)
    write_random_effects("years", 9, 400)
    write_state_space("short", 40)
    write_state_space("long", 400)
    write_age_structured("by_age")
    write_age_structured("fleets", pairs=10)
    write_age_structured("age_years", years=400)
    write_age_structured("ages", ages=80)
    measure([ASSESS, "new", "small", "--method", "numbers_at_age"], "usual")
    shutil.copytree("usual", "simulations")
    with Path("simulations/configs/small.yaml").open("a") as file:
        file.write("  simulations: 10000\n")
    for folder, count in (("six", 6), ("sixty", 60)):
        shutil.copytree("usual", f"{folder}/configs", ignore=shutil.ignore_patterns("stock.yaml"))
        for i in range(count):
            shutil.copy("usual/stock.yaml", f"{folder}/configs/stock_{i}.yaml")
    for name, stock, folders in (
        ("strata, in random effects (9 to 90)", "stock.yaml", ("usual", "strata")),
        ("years, in random effects (40 to 400)", "stock.yaml", ("usual", "years")),
        ("fleets, age-structured (2 to 20)", "stock.yaml", ("by_age", "fleets")),
        ("years, age-structured (40 to 400)", "stock.yaml", ("by_age", "age_years")),
        ("ages, age-structured (8 to 80)", "stock.yaml", ("by_age", "ages")),
        ("years, state-space (40 to 400)", "stock.yaml", ("short", "long")),
        ("simulations (1,000 to 10,000)", "small", ("usual", "simulations")),
        ("stocks (6 to 60)", "--all", ("six", "sixty")),
    ):
        runs = [
            [measure([ASSESS, "run", stock, "--no-report"], f) for _ in range(3)] for f in folders
        ]
        whole, memory = np.median(runs[1], axis=0) / np.median(runs[0], axis=0)
        fit = ""
        if stock == "stock.yaml":
            environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
            small, large = (
                float(subprocess.check_output([sys.executable, "-c", FIT_ONLY, f], env=environment))
                for f in folders
            )
            fit = f"{large / small:.1f}×"
        print(f"| {name} | {fit} | {whole:.1f}× | {memory:.1f}× |", flush=True)


def main():
    def is_wanted(name):
        return len(sys.argv) == 1 or any(word.lower() in name.lower() for word in sys.argv[1:])

    # As pip does. Under PYTHONDONTWRITEBYTECODE, an editable install would compile on every run.
    compileall.compile_dir(Path(find_spec("assess").origin).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for stock, (source, files) in IMPORTS.items():
            if PEER_DATA.is_dir():
                out = ["--out", str(Path(folder, stock))]
                measure([ASSESS, "import", *files.split(), *out], PEER_DATA / source)
        if PEER_DATA.is_dir():
            integrate_recruitment(Path("gulf_northern/stock.yaml"))
            Path("flathead").mkdir()
            files = (PEER_DATA / "ss3-flathead-2020").iterdir()
            for file in (*files, PEER_DATA / "author-flathead/CompReport.sso"):
                shutil.copyfile(file, Path("flathead", file.name))
        for stock, source in EXAMPLES.items():
            if PEER_DATA.is_dir():
                config = Path(__file__).resolve().parents[2] / "docs" / "examples" / f"{stock}.yaml"
                Path(stock).mkdir()
                shutil.copyfile(config, Path(stock, "stock.yaml"))
                for table in (PEER_DATA / source).glob("*.csv"):
                    shutil.copyfile(table, Path(stock, table.name))
        missed = against_targets(is_wanted)
        if is_wanted("scaling"):
            scaling()
    sys.exit(f"Over target: {', '.join(missed)}" if missed else 0)


if __name__ == "__main__":
    main()
