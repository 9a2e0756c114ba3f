"""Simulated samples of the stock in ss_model.py, written as a CompReport.sso.

It shares no code with assess.
"""

import math
from dataclasses import dataclass

import numpy as np

from ss_model import AGES, FIRST, LAST, LENGTHS

START_TIME = "Tue Jan  5 10:00:00 2021"
TRAWL, SURVEY = 1, 3
AGED_YEARS = range(FIRST + 1, LAST + 1)  # the trawl's; the run does not fit the first
MEASURED_YEARS = (2014, 2016, 2018)  # the survey's
AT_LENGTH = {25: (0.2, 0.7, 0.1), 40: (0.05, 0.25, 0.7)}  # the shares of ages 1 to 3, of females


@dataclass(frozen=True)
class Sample:
    """`cells` has (sex, bin), where 1 is female or unsexed and 2 is male."""

    fleet: int
    kind: str
    year: int
    cells: tuple
    counts: tuple
    expected: tuple
    sexes: int = 3  # 0 for unsexed, 1 for females, 2 for males and 3 for both
    lengths: tuple = (LENGTHS[0], LENGTHS[-1])
    season: int = 1
    part: int = 0
    theta: float | None = None  # of a Dirichlet-multinomial
    is_used: bool = True

    @property
    def size(self):
        return sum(self.counts)

    @property
    def observed(self):
        return [count / self.size for count in self.counts]

    @property
    def pearson(self):
        n = self.size
        n = n if self.theta is None else (1 + self.theta * n) / (1 + self.theta)
        pairs = zip(self.observed, self.expected, strict=True)
        return [(o - e) / math.sqrt(e * (1 - e) / n) if 0 < e < 1 else "NA" for o, e in pairs]

    @property
    def effective_size(self):
        squares = sum((o - e) ** 2 for o, e in zip(self.observed, self.expected, strict=True))
        return sum(e * (1 - e) for e in self.expected) / (squares + 1e-12)


def drawn(rng, size, fleet, kind, year, amounts, **others):
    """A sample from the `amounts` of each cell."""
    shares = np.array(list(amounts.values())) / sum(amounts.values())
    theta = others.get("theta")
    counts = rng.multinomial(size, rng.dirichlet(theta * size * shares) if theta else shares)
    figures = tuple(amounts), tuple(counts.tolist()), tuple(shares.tolist())
    return Sample(fleet, kind, year, *figures, **others)


def samples_of(model):
    """The trawl's ages by sex, the survey's lengths unsexed, and its ages at two lengths."""
    rng, sexes, samples = np.random.default_rng(5), range(model.sexes), []
    truth, end = model.truth, LAST - model.peel

    def selected(year, fleet, sex, age):
        return truth.numbers[year][sex][age] * truth.selectivity(year, fleet - 1, sex, age) + 1

    for year in AGED_YEARS:
        amounts = {(s + 1, a): selected(year, TRAWL, s, a) for s in sexes for a in AGES[1:]}
        is_used = AGED_YEARS[0] < year <= end
        samples.append(drawn(rng, 20 * (year - 2005), TRAWL, "AGE", year, amounts, is_used=is_used))
    for year in MEASURED_YEARS:
        amounts = {(1, LENGTHS[a]): sum(selected(year, SURVEY, s, a) for s in sexes) for a in AGES}
        samples.append(drawn(rng, 150, SURVEY, "LEN", year, amounts, sexes=0, is_used=year <= end))
    for year in MEASURED_YEARS[:2]:
        for sex, (length, shares) in ((sex, each) for sex in sexes for each in AT_LENGTH.items()):
            amounts = {
                (sex + 1, age): share + 0.1 * sex * age for age, share in enumerate(shares, 1)
            }
            own = {"sexes": sex + 1, "lengths": (length, length), "is_used": year <= end}
            samples.append(drawn(rng, 30, SURVEY, "AGE", year, amounts, **own))
    return samples


def _line(*cells):
    return " ".join(f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)


def fit_blocks(samples, old):
    """The report's list of them."""
    for kind in ("LEN", "AGE"):
        lengths = "Lbin_lo Lbin_hi" if kind == "AGE" else ""
        yield from (
            f"FIT_{kind}_COMPS",
            f"Fleet Yr {'Gender' if old else 'Sexes'} {lengths} effN Use",
        )
        for each in (each for each in samples if each.kind == kind):
            bins, use = each.lengths if lengths else (), "_" if each.is_used else "skip"
            yield _line(each.fleet, each.year, each.sexes, *bins, each.effective_size, use)
        yield ""


def comp_report(samples, old=False):
    lines = ["#V3.24U" if old else "#V3.30.25.00", f"StartTime: {START_TIME}", ""]
    start = "Yr Seas Yr.S Fleet Rep Pick_gender" if old else "Yr Month Seas Time Fleet Repl. Sexes"
    middle = f"Kind Part Ageerr {'Gender' if old else 'Sex'} Lbin_lo Lbin_hi Bin Obs Exp Pearson"
    end = f"{'N' if old else 'Nsamp_adj Nsamp_in'} effN Like Cum_obs Cum_exp SuprPer Used?"
    lines += ["Composition_Database", f"{start} {middle} {end}"]
    for each in samples:
        time = each.year + (2 * each.season - 1) / 4
        opening = [each.year, *[7] * (not old), each.season, time, each.fleet, 1, each.sexes]
        opening += [each.kind, each.part, 1]
        sizes = [each.size] if old else [each.size, 2 * each.size]
        figures = zip(each.cells, each.observed, each.expected, each.pearson, strict=True)
        for i, ((sex, at), observed, expected, pearson) in enumerate(figures):
            fit = [pearson, *sizes, each.effective_size] if each.is_used else ["NA", *sizes, "NA"]
            flags = "0 0 0 _ _" if each.is_used else "NA 0 0 _ skip"
            lines.append(_line(*opening, sex, *each.lengths, at, observed, expected, *fit, flags))
            if i + 1 == len(each.cells) or each.cells[i + 1][0] != sex:
                lines.append(_line(*opening, sex, 1, 1))
    lines += [_line(FIRST, *[-1] * (len(lines[4].split()) - 1)), " End_comp_data", ""]
    return "\n".join(lines)
