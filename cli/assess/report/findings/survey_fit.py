"""How the model fits each index: its last value, and all of them.

The model is said to miss an observation only where it lies outside that one's 95% interval.
"""

from itertools import takewhile

from assess.core.rows import Row, grouped
from assess.core.words import joined
from assess.report import nodes
from assess.report.findings.sentence import Finding, Show, against, span, with_unit
from assess.report.numbers import Style, significant
from assess.report.rows import by_part, by_source, when
from assess.report.words import index_title, index_unit, is_in_biomass
from assess.results.results import Results

LONG_RUN = 6  # residuals of one sign, which chance gives about 3 times in 100


def fit_findings(results: Results) -> list[Finding]:
    return [each for name in by_source(results, "index_fits") for each in fit_to(results, name)]


def fit_to(results: Results, index: str) -> list[Finding]:
    fits = by_source(results, "index_fits")[index]
    rows = [row for row in fits if row["observed"] and row["predicted"] is not None]
    if not rows:
        return []
    rows.sort(key=when)
    title, judged = index_title(results, index), [row for row in rows if _has_interval(row)]
    said = [_last(results, index, fits)]
    if len(judged) > 1:
        count = sum(map(_is_within, judged))
        share = "all" if count == len(judged) else f"{count or 'none'} of the"
        kind = "nonzero observations" if any(r["observed"] == 0 for r in fits) else "observations"
        said.append(
            f"Model predictions lie within the 95% intervals of {share} {len(judged)} {kind} of "
            f"{title}"
        )
    if len(grouped(rows, "species", "area")) == 1 and (run := _last_run(rows)) >= LONG_RUN:
        side = "above" if _side(rows[-1]) > 0 else "below"
        said.append(f"The predictions are {side} each of the last {run} observations")
    return [nodes.text(each) for each in said if each]


def _has_interval(row: Row) -> bool:
    lower, upper = row["observed_lower"], row["observed_upper"]
    return lower is not None and upper is not None and lower < upper


def _is_within(row: Row) -> bool:
    return bool(row["observed_lower"] <= row["predicted"] <= row["observed_upper"])


def _side(row: Row) -> int:
    return int(row["predicted"] > row["observed"]) - int(row["predicted"] < row["observed"])


def _last_run(rows: list[Row]) -> int:
    """How many of the latest observations lie on the same side of the model."""
    side = _side(rows[-1])
    return len(list(takewhile(lambda row: side and _side(row) == side, reversed(rows))))


def _last(results: Results, index: str, fits: list[Row]) -> str:
    """The fit to the latest survey, even if that survey found nothing."""
    observed = [row for row in fits if row["observed"] is not None]
    latest = max(map(when, observed))
    last = [row for row in observed if when(row) == latest]
    show, is_biomass = _shown(results, index), is_in_biomass(results, index)
    start = f"In {last[0]['year']}, {index_title(results, index)}"
    if any(row["predicted"] is None for row in last) or (len(last) > 1 and not is_biomass):
        return ""  # only biomass can be added over areas
    seen, fitted = (sum(row[key] for row in last) for key in ("observed", "predicted"))
    said = f"{start} gave {show(seen)}{_where(results, observed, latest)}"
    if len(last) > 1 or not _has_interval(last[0]):
        return f"{said}, and the model predicted {show(fitted)}"
    (row,) = last
    said += f", with a 95% interval of {span(row['observed_lower'], row['observed_upper'], show)}"
    if _is_within(row):
        return f"{said}, and the predicted {show(fitted)} lies within that interval"
    size = f", {against(fitted, seen)} the observation" if seen > 0 and fitted > 0 else ""
    return f"{said}, and the predicted {show(fitted)} lies outside that interval{size}"


def _where(results: Results, observed: list[Row], latest: float) -> str:
    """Nothing is said if the survey covered every part."""
    parts = by_part(results, observed)
    covered = [name for name, own in parts.items() if latest in map(when, own)]
    if len(covered) == len(parts):
        return ""
    is_few = len(covered) <= 3
    return f" in {joined(covered)}" if is_few else f" in {len(covered)} of its {len(parts)} strata"


def _shown(results: Results, index: str) -> Show:
    if is_in_biomass(results, index):
        return with_unit(Style.of(results), "biomass")
    unit = index_unit(results, index)
    return lambda value: f"{significant(value)} {unit or ''}".strip()
