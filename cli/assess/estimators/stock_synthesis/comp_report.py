"""CompReport.sso, which has a row for each bin of each sample."""

from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

import numpy as np

from assess.core import limits
from assess.core.arrays import Flags, Floats
from assess.core.errors import InputError, listed
from assess.core.frozen import frozen
from assess.estimators.stock_synthesis.blocks import (
    LONGEST_PREAMBLE,
    Block,
    header_of,
    number,
)
from assess.estimators.stock_synthesis.sampled import AT_LENGTH, are_conditional
from assess.estimators.stock_synthesis.unpacking import lines_of

BLOCK, END, SKIPPED = "Composition_Database", "End_comp_data", "skip"
KINDS = {"LEN": "length", "AGE": "age", "SIZE": "size"}  # the compositions, among its other data
WHOLE_SAMPLE = 0.01  # by which a sample's proportions may miss a sum of one
# What all the rows of one sample share, as far as a version has these columns.
_SHARED = ("yr", "seas", "time", "fleet", "repl.", "sexes", "kind", "part", "ageerr")
_NEEDED = (
    *("yr", "seas", "fleet", "sexes", "kind", "part", "ageerr", "sex", "lbin_lo", "lbin_hi"),
    *("bin", "obs", "exp", "pearson", "size", "effn"),
)


@frozen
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


@frozen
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
            f"{shown}: this is not a CompReport.sso file, or its run wrote no compositions, since "
            f"it has no line '{BLOCK}'. In starter.ss, set the detail of the report to 1."
        )
    if len(lines) - start > limits.COMPOSITION_ROWS:
        raise InputError(f"{shown}: it is over the limit of {limits.COMPOSITION_ROWS:,} rows.")
    samples, unused, others = [], 0, set()
    for rows in _samples(lines, start + 1, shown):
        first = dict(zip(rows.header, rows.rows[0], strict=False))
        is_used = rows.rows[0][-1] != SKIPPED
        if first["kind"] not in KINDS:
            fleet, year = number(first["fleet"]), number(first["yr"])
            if is_used and fleet > 0 and limits.FIRST_YEAR <= year <= limits.LAST_YEAR:
                others.add((first["kind"][:10], int(fleet), int(year)))
        elif is_used and not number(first["size"]) <= 0:
            samples.append(_sample(first, rows))
        else:
            unused += 1
    time = next((words[1:] for words in opening if words[:1] == ["StartTime:"]), [])
    return CompReport(time, _with_conditional_ages(samples), unused, others)


def _samples(lines: list[str], at: int, shown: str) -> Iterator[Block]:
    """The rows of each, below the header at a position. A sample ends where its bins start over."""
    names = header_of(lines[at] if at < len(lines) else "")
    header = ["size" if name in ("n", "nsamp_adj") else name for name in names]
    empty = Block(shown, BLOCK, [], header, at + 1, [], [])
    if missing := [name for name in _NEEDED if name not in header]:
        raise empty.error(f"the header is missing {listed(missing)}.")
    shared = itemgetter(*(header.index(name) for name in _SHARED if name in header))
    sex, bin_column = header.index("sex"), header.index("bin")
    sample, last_key, last_cell = empty, None, ("", 0.0)
    for line, cells in _rows(lines, empty):
        key, cell = shared(cells), (cells[sex], abs(number(cells[bin_column])))
        if key != last_key or not cell > last_cell:
            if sample.rows:
                yield sample
            sample = replace(empty, lines=[], rows=[])
        sample.lines.append(line)
        sample.rows.append(cells)
        last_key, last_cell = key, cell
    if sample.rows:
        yield sample


def _rows(lines: list[str], block: Block) -> Iterator[tuple[int, list[str]]]:
    """Each with its line. One that stops before the bin only closes a sample."""
    header = block.header
    kind, closing = header.index("kind"), header.index("bin")
    # Older versions leave the last flags off a row that has none.
    fewest = len(header) - sum(name in ("suprper", "used?") for name in header[-2:])
    for line in range(block.header_line + 1, len(lines) + 1):
        cells = lines[line - 1].split()
        if cells[:1] == [END]:
            return
        if len(cells) <= max(closing, kind) or cells[kind] == "-1":  # which fills a last row
            continue
        if cells[kind] not in KINDS or cells[-1] == SKIPPED:  # of which only the start is read
            yield line, [*cells[:-1], *[""] * (len(header) - len(cells)), cells[-1]]
        elif len(cells) == len(header) or (fewest <= len(cells) < len(header) and cells[-1] != "_"):
            yield line, cells
        elif line < len(lines):
            problem = f"this row has {len(cells)} cells, but the header has {len(header)}."
            raise replace(block, lines=[line]).error(problem, 0)
    raise InputError(
        f"{block.file}: the file is cut off at line {len(lines):,}, before its line '{END}'. Copy "
        "it again, or run the model again."
    )


def _sample(first: dict[str, str], rows: Block) -> Sample:
    """`first` is its first row, by column."""

    def amount(column: str) -> float:
        if not 0 <= (value := number(first[column])) <= limits.LARGEST_NUMBER:
            found = first[column][:30]
            raise rows.error(f"expected a number from 0 up for {column}, not '{found}'.", 0)
        return value

    kind, year, time = KINDS[first["kind"]], int(amount("yr")), number(first.get("time", ""))
    if len(rows) > 2 * limits.LENGTH_BINS:
        raise rows.error(f"this sample is over the limit of {limits.LENGTH_BINS} bins a sex.", 0)
    observed, predicted, bins = rows.amounts("obs"), rows.amounts("exp"), rows.numbers_or_nan("bin")
    for name, total in (("observed", observed.sum()), ("expected", predicted.sum())):
        if abs(total - 1) > WHOLE_SAMPLE:
            problem = f"the {name} proportions of the sample that starts here sum to {total:.4g}."
            raise rows.error(problem, 0)
    if np.isnan(bins).any():
        raise rows.error("expected a number for the bin.", int(np.isnan(bins).argmax()))
    return Sample(
        fleet=int(amount("fleet")),
        kind=kind,
        year=year,
        season=int(amount("seas")),
        time=time if year <= time <= year + 1 else year,
        part=int(amount("part")),
        method=int(amount("ageerr")),
        is_sexed=amount("sexes") > 0,
        lengths=(amount("lbin_lo"), amount("lbin_hi")) if kind == "age" else (0, 0),
        size=amount("size"),
        effective_size=number(first["effn"]),
        is_male=np.array([text == "2" for text in rows.texts("sex")]),
        bins=np.abs(bins),  # a first bin of sizes is negative if it holds all smaller fish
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
