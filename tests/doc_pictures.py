"""Remakes docs/pictures by following each page's own examples: python doc_pictures.py [PAGE ...]"""

import contextlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from support import PEER_DATA, ROOT

DOCS = ROOT / "docs"
BLOCK = re.compile(r'^```(\w*)(?: title="(.*)")?\n((?s:.*?))^```', re.M)
WIDTH, COLORS = 1100, 64  # which keeps a picture under 40 KB

# By page and kind of block: each picture, and the figure of the page's example that it shows.
# `sh` blocks need only the package. `console` blocks need other people's files.
PICTURES = {
    ("random-effects.md", "sh"): ("random_effects_fit", "shortraker", "survey_fit"),
    ("survey-average.md", "sh"): ("survey_average_fit", "skate", "survey_fit"),
    ("surplus-production.md", "sh"): ("surplus_production_fit", "shortraker", "survey_fit"),
    ("age-structured.md", "sh"): ("age_structured_ssb", "rockfish", "spawning_biomass"),
    ("general-model.md", "sh"): ("stock_recruit", "my_sole", "stock_recruit"),
    ("state-space.md", "sh"): ("recruitment_deviations", "rockfish", "recruitment_deviations"),
    ("state-space.md", "console"): ("process_errors", "yellowtail/correlated", "process_errors"),
    ("stock-synthesis.md", "console"): ("stock_synthesis_ssb", "flathead", "spawning_biomass"),
    ("rockfish.md", "console"): ("rockfish_ssb", "northern_2019", "spawning_biomass"),
    ("flatfish.md", "console"): ("flatfish_ssb", "rock_sole", "spawning_biomass"),
    ("amak.md", "console"): ("amak_ssb", "atka", "spawning_biomass"),
    ("large-models.md", "console"): ("pollock_ssb", "goa_pollock_2024", "spawning_biomass"),
    ("moving.md", "console"): ("projected_ssb", "dover", "projected_spawning_biomass"),
    ("harvest.md", "sh"): ("phase_plane", "flounder", "phase_plane"),
    ("growth.md", "sh"): ("length_at_age", "growth/fish", "length_at_age"),
}
# By page: our copy of the files that it has the reader clone.
CLONES = {
    "stock-synthesis.md": "ss3-flathead-2024",
    "rockfish.md": "bsai-northern-2019",
    "flatfish.md": "flatfish-rock-sole-2022",
    "amak.md": "amak-atka-2022",
    "moving.md": "proj-goa-dover-2025",
}
# The sources of a folder that has no sources.txt, in that file's form.
UNLISTED = {
    "bsai-northern-2019": """\
nork.dat afsc-assessments/rockfish examples/BSAI_nork/nork_b.dat
northern.ctl afsc-assessments/rockfish examples/BSAI_nork/northern.ctl
compweights.ctl afsc-assessments/rockfish examples/BSAI_nork/compweights.ctl
"""
}


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def clone(folder):
    """Lay out our copies of an author's files as a clone of their repository has them."""
    sources = UNLISTED.get(folder) or (PEER_DATA / folder / "sources.txt").read_text("utf-8")
    for line in sources.splitlines():
        ours, repository, path = line.split()
        copy = Path(repository.partition("/")[2], path)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(PEER_DATA / folder / ours, copy)


def fetch(page):
    """Supply the files that a page's `console` blocks ask the reader to get."""
    if page.name in CLONES:
        clone(CLONES[page.name])
    elif page.name == "large-models.md":
        for file in PEER_DATA.glob("own-goa-pollock-2024/*.csv"):
            shutil.copyfile(file, file.name)
    elif page.name == "state-space.md":
        for file in (DOCS / "examples/yellowtail.yaml", *PEER_DATA.glob("wham-yellowtail/*.csv")):
            shutil.copyfile(file, file.name)


def follow(page, shell, assess):
    """Save a page's titled files, and give `assess` the commands of its `shell` blocks."""
    if shell == "console":
        fetch(page)
    for kind, file, text in blocks(page):
        if file:
            Path(file).parent.mkdir(parents=True, exist_ok=True)
            Path(file).write_text(text, encoding="utf-8")
        elif kind == "python" and shell == "sh":
            exec(text, {})
        elif kind == shell:
            for program, *words in map(shlex.split, text.splitlines()):
                if program != "git":
                    assess(*words)


def figure(page, shell):
    _, stock, name = PICTURES[page.name, shell]
    return Path("outputs", stock, "figures", f"{name}.png")


def remake(page, shell):
    from PIL import Image

    def assess(*words):
        command = [sys.executable, "-m", "assess", *words]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    picture = DOCS / "pictures" / f"{PICTURES[page.name, shell][0]}.png"
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        follow(page, shell, assess)
        with Image.open(figure(page, shell)) as drawn:
            size = WIDTH, round(drawn.height * WIDTH / drawn.width)
            small = drawn.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    small.quantize(COLORS, Image.Quantize.MAXCOVERAGE).save(picture, optimize=True)
    print(f"{picture.name}: {picture.stat().st_size // 1000} KB")


if __name__ == "__main__":
    for name, shell in PICTURES:
        if sys.argv[1:] and name not in sys.argv[1:]:
            continue
        if shell == "console" and not PEER_DATA.is_dir():
            print(f"Skipped a picture of {name}, which needs the authors' files in {PEER_DATA}.")
        else:
            remake(DOCS / name, shell)
