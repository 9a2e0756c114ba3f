"""CompReport.sso, which has a row for each bin of each sample."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from assess.core import limits
from assess.core.arrays import Flags, Floats
from assess.core.errors import InputError
from assess.estimators.stock_synthesis.blocks import LONGEST_PREAMBLE, Block, header_of, lines_of
from assess.estimators.stock_synthesis.sampled import AT_LENGTH, are_conditional

BLOCK, END = "Composition_Database", "End_comp_data"
KINDS = {"LEN": "length", "AGE": "age", "SIZE": "size"}  # the compositions, among its other data
WHOLE_SAMPLE = 0.01  # by which a sample's proportions may miss a sum of one
# What all the rows of one sample share, as far as a version has these columns.
_SHARED = ("yr", "seas", "time", "fleet", "repl.", "sexes", "kind", "part", "ageerr")
_NEEDED = ("yr", "seas", "fleet", "sexes", "kind", "part", "ageerr", "sex", "lbin_lo", "lbin_hi")
_OF_BINS = ("bin", "obs", "exp", "pearson", "effn")


@dataclass(frozen=True)
class Sample:
    """One multinomial. Its arrays are [cell], and any males' cells follow the females'."""

    fleet: int
    kind: str
    year: int
    season: int
    time: float  # the year, with a fraction
    part: int  # 0 for the whole catch, 1 for what is discarded and 2 for what is retained
    method: int  # of sizes, or else of aging error
    is_sexed: bool
    lengths: tuple[float, float]  # the first and last bins of the fish that were aged
    size: float  # after any weighting
    effective_size: float
    is_male: Flags
    bins: Floats
    observed: Floats
    predicted: Floats
    pearson: Floats


@dataclass(frozen=True)
class CompReport:
    start_time: list[str]  # its words
    samples: list[Sample]  # those in the likelihood
    unused: int  # the count of the others
    other_data: set[tuple[str, int, int]]  # each one's kind as SS names it, its fleet and its year


def read_comp_report(content: bytes, shown: str) -> CompReport:
    lines = lines_of(content, shown)
    opening = [line.split() for line in lines[:LONGEST_PREAMBLE]]
    start = next((i for i, words in enumerate(opening) if words[:1] == [BLOCK]), None)
    if start is None:
        raise InputError(
            f"{shown}: this is no CompReport.sso, or its run wrote no compositions, since it has "
            f"no line '{BLOCK}'. In starter.ss, set the detail of the report to 1."
        )
    if len(lines) - start > limits.COMPOSITION_ROWS:
        raise InputError(f"{shown}: it is over the limit of {limits.COMPOSITION_ROWS:,} rows.")
    samples, unused, others = [], 0, set()
    for rows in _samples(lines, start + 1, shown):
        first, is_used = rows.keep([True] + [False] * (len(rows) - 1)), _is_used(rows)
        if (kind := first.texts("kind")[0]) not in KINDS:
            fleet, year = (first.numbers_or_nan(column)[0] for column in ("fleet", "yr"))
            if is_used and fleet > 0 and limits.FIRST_YEAR <= year <= limits.LAST_YEAR:
                others.add((kind[:10], int(fleet), int(year)))
        elif is_used and first.numbers_or_nan("size")[0] != 0:
            samples.append(_sample(first, rows))
        else:
            unused += 1
    time = next((words[1:] for words in opening if words[:1] == ["StartTime:"]), [])
    return CompReport(time, _with_conditional_ages(samples), unused, others)


def _samples(lines: list[str], at: int, shown: str) -> Iterator[Block]:
    """The rows of each, from the header's position on."""
    header = [
        "size" if name in ("n", "nsamp_adj") else name
        for name in header_of("".join(lines[at : at + 1]))
    ]
    empty = Block(shown, BLOCK, [], header, at + 1, [], [])
    for column in (*_NEEDED, *_OF_BINS, "size"):
        empty.texts(column)  # which must be there
    shared = itemgetter(*(header.index(name) for name in _SHARED if name in header))
    for _, own in groupby(_rows(lines, empty), key=lambda row: shared(row[1])):
        numbers, rows = zip(*own, strict=True)
        yield replace(empty, lines=list(numbers), rows=list(rows))


def _rows(lines: list[str], block: Block) -> Iterator[tuple[int, list[str]]]:
    """Each with its line. One that stops before the bin only closes a sample."""
    kind, closing = block.header.index("kind"), block.header.index("bin")
    for number in range(block.header_line + 1, len(lines) + 1):
        cells = lines[number - 1].split()
        if cells[:1] == [END]:
            return
        if len(cells) == len(block.header):
            if cells[kind] != "-1":  # which fills a last row
                yield number, cells
        elif len(cells) > max(closing, kind) and cells[kind] in KINDS and number < len(lines):
            problem = f"this row has {len(cells)} cells, and the header {len(block.header)}."
            raise replace(block, lines=[number]).error(problem, 0)
    raise InputError(
        f"{block.file}: the file is cut off at line {len(lines):,}, before its line '{END}'. Copy "
        "it again, or run the model again."
    )


def _is_used(rows: Block) -> bool:
    return "used?" not in rows or rows.texts("used?")[0] != "skip"


def _sample(first: Block, rows: Block) -> Sample:
    fleet, year, season, part, sexes, method = (
        int(first.integers(column)[0])
        for column in ("fleet", "yr", "seas", "part", "sexes", "ageerr")
    )
    kind = KINDS[first.texts("kind")[0]]
    shortest, longest = (
        first.amounts(c)[0] if kind == "age" else 0 for c in ("lbin_lo", "lbin_hi")
    )
    time = first.numbers_or_nan("time")[0] if "time" in first else math.nan
    is_male, bins = rows.integers("sex") == 2, np.abs(rows.numbers_or_nan("bin"))
    if len(rows) > 2 * limits.LENGTH_BINS:
        raise rows.error(f"this sample is over the limit of {limits.LENGTH_BINS} bins a sex.", 0)
    is_in_order = (np.diff(bins) > 0) & (is_male[1:] == is_male[:-1]) | (is_male[1:] > is_male[:-1])
    if np.isnan(bins).any() or not is_in_order.all():
        raise rows.error("the bins of the sample that starts here are not numbers in order.", 0)
    observed, predicted = rows.amounts("obs"), rows.amounts("exp")
    for name, total in (("observed", observed.sum()), ("expected", predicted.sum())):
        if abs(total - 1) > WHOLE_SAMPLE:
            problem = f"the {name} proportions of the sample that starts here sum to {total:.4g}."
            raise rows.error(problem, 0)
    return Sample(
        fleet=fleet,
        kind=kind,
        year=year,
        season=season,
        time=float(time if year <= time <= year + 1 else year),
        part=part,
        method=method,
        is_sexed=sexes > 0,
        lengths=(float(shortest), float(longest)),
        size=float(first.amounts("size")[0]),
        effective_size=float(first.numbers_or_nan("effn")[0]),
        is_male=is_male,
        bins=bins,
        observed=observed,
        predicted=predicted,
        pearson=rows.numbers_or_nan("pearson"),
    )


def _with_conditional_ages(samples: list[Sample]) -> list[Sample]:
    aged = np.array([each.lengths for each in samples if each.kind == "age"]).reshape(-1, 2)
    is_conditional = iter(are_conditional(*aged.T))
    return [
        replace(each, kind=AT_LENGTH) if each.kind == "age" and next(is_conditional) else each
        for each in samples
    ]
