"""Taking the samples of a CompReport.sso, once it is sure to be the run's own."""

import math
from collections import defaultdict

from assess.core import limits
from assess.core.errors import InputError, listed, year_spans
from assess.core.notices import Notice, about
from assess.estimators.stock_synthesis.comp_report import CompReport, Sample, read_comp_report
from assess.estimators.stock_synthesis.file_names import is_named_report
from assess.estimators.stock_synthesis.run import Run
from assess.estimators.stock_synthesis.sampled import AT_LENGTH, Sampled
from assess.estimators.stock_synthesis.settings import StockSynthesis
from assess.inputs.reader import Reader, shown_path

KEY = "comp_report"
SAME_SIZE = 1e-3  # as a share
# The name under which the likelihood gives each kind's weights.
_COMPONENTS = {"length": "Length", "age": "Age", AT_LENGTH: "Age", "size": "SizeFreq"}
_OTHER_KINDS = {"L@A": "mean_length_at_age", "W@A": "mean_weight_at_age"}


def fitted_samples(
    file: str, run: Run, sampled: list[Sampled], settings: StockSynthesis, reader: Reader
) -> tuple[list[Sample], list[Sampled]]:
    """The compositions in the likelihood, and the other data that only this file lists.

    No limit depends on them, so a file that the config does not name never stops a run.
    """
    shown = shown_path(reader.path(file))
    try:
        found = read_comp_report(reader.attachment(KEY, file, limits.SS_REPORT_BYTES), shown)
        _require_same_run(found, shown, run, sampled)
    except InputError as error:
        if settings.comp_report:
            raise
        remedy = f"{error} To run without this file, write `{KEY}: false`."
        notice = Notice("no-compositions", about(KEY), "The compositions were not read.", remedy)
        reader.add(notice, is_odd=is_named_report(settings.report))
        return [], []
    samples = _weighted(found, shown, run, reader)
    reader.records[KEY].format = reader.records["report"].format
    reader.records[KEY].years = year_spans(each.year for each in samples)
    others = [Sampled(each.fleet, each.kind, each.year) for each in samples]
    others += [
        Sampled(fleet, _OTHER_KINDS[kind], year)
        for kind, fleet, year in found.other_data
        if kind in _OTHER_KINDS and fleet not in run.unweighted("Sizeatage")
    ]
    return samples, others


def _require_same_run(found: CompReport, shown: str, run: Run, sampled: list[Sampled]) -> None:
    """Runs that are made side by side can start in the same second, so fits are compared too."""
    other = f"{shown}: this file is not from the same run as {run.report.shown}"
    remedy = "Give the two files that one run wrote."
    ours, theirs = found.start_time, run.report.after("StartTime:")
    if ours and theirs and ours != theirs:
        times = " ".join(ours)[:40], " ".join(theirs)[:40]
        raise InputError(
            f"{other}. Its run started at {times[0]}, and the report's at {times[1]}. {remedy}"
        )
    if strays := [each.year for each in found.samples if each.year not in run.series.totals]:
        raise InputError(f"{other}, which has no year {year_spans(strays, 4)}. {remedy}")
    listed_sizes = defaultdict[tuple[int, bool, int], list[float]](list)
    for fleet, kind, year, size in sampled:
        if size > 0:
            listed_sizes[fleet, kind == "length", year].append(size)
    agree = [
        any(math.isclose(each.effective_size, size, rel_tol=SAME_SIZE) for size in sizes)
        for each in found.samples
        if each.kind != "size"
        and (sizes := listed_sizes.get((each.fleet, each.kind == "length", each.year)))
    ]
    if not (agree or (ours and theirs)):
        raise InputError(
            f"{shown}: nothing shows that this file is from the same run as {run.report.shown}. "
            f"{remedy}"
        )
    if 2 * sum(agree) < len(agree):
        problem = (
            f"The two differ in their fit to {agree.count(False):,} of {len(agree):,} samples."
        )
        raise InputError(f"{other}. {problem} {remedy}")


def _weighted(found: CompReport, shown: str, run: Run, reader: Reader) -> list[Sample]:
    unweighted = {kind: run.unweighted(component) for kind, component in _COMPONENTS.items()}
    samples = [each for each in found.samples if each.fleet not in unweighted[each.kind]]
    if unused := found.unused + len(found.samples) - len(samples):
        count = f"{unused:,} of its {unused + len(samples):,} samples"
        reader.note(f"{shown}: left out {count}, which the run did not fit.")
    if kinds := sorted({kind for kind, _, _ in found.other_data}):
        reader.note(
            f"{shown}: left out the data that are not age or size compositions: {listed(kinds)}."
        )
    return samples
