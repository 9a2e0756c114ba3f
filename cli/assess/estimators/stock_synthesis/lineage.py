"""What tells whether two runs are of one model, as its peels, profiles and jitters must be."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from assess.core.errors import listed, year_spans
from assess.core.frozen import frozen
from assess.estimators.stock_synthesis.blocks import number
from assess.estimators.stock_synthesis.history import SAME
from assess.estimators.stock_synthesis.indices import are_fitted, rows_by_fleet
from assess.estimators.stock_synthesis.labels import in_words, subject_of
from assess.estimators.stock_synthesis.run import Run
from assess.estimators.stock_synthesis.sampled import read_sampled

# The parameters of single years, which come and go with a peel.
_OF_A_YEAR = re.compile(r"RecrDev_|InitAge_|ForeRecr_|Impl_err_|_DEV|^F_fleet_")
_WEIGHTED = ("Catch", "Surv", "Disc", "mnwt", "Length", "Age", "SizeFreq", "Sizeatage")
_ADJUSTMENTS = (
    *("Index_extra_CV", "Discard_extra_CV", "MeanBodyWt_extra_CV", "effN_mult_Lencomp"),
    *("effN_mult_Agecomp", "effN_mult_Len_at_age", "effN_mult_generalized_sizecomp"),
)


class Setting(NamedTuple):
    """One parameter in one run."""

    label: str
    value: float
    is_fixed: bool  # at a value that the author gave
    is_estimated: bool
    has_prior: bool


@frozen
class Lineage:
    """Data are keyed by their year first."""

    shape: dict[str, object]  # by its words, such as "sexes"
    last_year: int
    peeled_to: int | None  # None where the report does not say
    parameters: dict[str, Setting]  # by their words, which versions share where labels differ
    year_classes: set[int]  # those whose deviations are estimated
    catch: dict[tuple[int, str], float]  # as observed, by fishery
    indices: dict[tuple[int, str, int], float]  # those that are fitted, by fleet and repeat
    sampled: set[tuple[int, str, str]]  # the other data, by fleet and kind
    weights: dict[str, list[float]]  # by fleet
    counts_every_prior: bool  # that of a fixed parameter too

    @classmethod
    def of(cls, run: Run) -> "Lineage":
        series, report = run.series, run.report
        observed = series.by_fishery("obs_cat")
        labels = run.parameters.where("status", "act").texts("label")
        classes = (re.search(r"RecrDev_([0-9]{1,4})$", label) for label in labels)
        keys = (*(f"{component}_lambda:" for component in _WEIGHTED), *_ADJUSTMENTS)
        retro = report.stated("Retro_year:") or 0
        return cls(
            shape={
                "first year": series.years[0],
                "count of sexes": series.sexes,
                "count of areas": series.areas,
                "count of seasons": series.seasons,
                "count of growth patterns": series.growth_patterns,
                "oldest age": run.at_age.age_count - 1 if run.at_age else None,
                "list of fleets": listed(run.fleet_names.values(), len(run.fleet_names)),
            },
            last_year=run.last_year,
            peeled_to=int(retro) if series.years[0] <= retro <= run.last_year else None,
            parameters={in_words(each.label): each for each in _settings(run)},
            year_classes={int(found[1]) for found in classes if found},
            catch={
                (year, run.name_of(fleet)): float(observed[t, i])
                for t, year in enumerate(series.years)
                for i, fleet in enumerate(series.fisheries)
                if observed is not None
            },
            indices=_indices(run),
            sampled={(each.year, run.name_of(each.fleet), each.kind) for each in read_sampled(run)},
            weights={key: [number(w) for w in report.after(key) if w != "_"] for key in keys},
            counts_every_prior=report.stated("Do_all_priors(0,1):") != 0,
        )

    @property
    def data_years(self) -> set[int]:
        """Those with data besides the catch, which a peel keeps in every year."""
        return {key[0] for key in (*self.indices, *self.sampled)}

    def ends_within(self, full: "Lineage") -> range:
        """The years in which its data may end. An older report shows only which data it fits."""
        if self.peeled_to or self.last_year < full.last_year:
            year = self.peeled_to or self.last_year
            return range(year, year + 1)
        last = max(self.data_years, default=self.last_year)
        lost = [year for year in full.data_years if year > last]
        return range(last, min(lost)) if lost else range(self.last_year, self.last_year + 1)

    def differences(self, other: "Lineage", until: int, profiled: str = "") -> Iterator[str]:
        """What makes it another model than `other`, in the years up to `until`.

        The `profiled` parameter may differ, and so may the same one of the other sex or fleet.
        """
        for name, ours in self.shape.items():
            if ours != (theirs := other.shape[name]) and ours and theirs:
                yield f"its {name} is {ours}, and not {theirs}"
        for what, *data in (
            ("catch", self.catch, other.catch),
            ("index", self.indices, other.indices),
        ):
            if all(data) and (years := _years_that_differ(*data, until=until)):
                yield f"its {what} differs in {year_spans(years, 4)}"
        for words, own in self.parameters.items():
            known = other.parameters.get(words)
            if _is_profiled(own, profiled):
                continue
            if known is None and own.is_estimated:
                yield f"it estimates {own.label}"
            elif known and own.is_fixed and known.is_fixed and not _is_same(own.value, known.value):
                yield f"it fixes {own.label} at {own.value:g}, and not {known.value:g}"
        for words, known in other.parameters.items():
            block = re.search(r"_BLK\w+_([0-9]{4})$", known.label)  # which a peel may cut off
            is_later = block and int(block[1]) > until
            if known.is_estimated and words not in self.parameters and not is_later:
                yield f"it does not have {known.label}"

    def differences_in_full(self, other: "Lineage", profiled: str = "") -> Iterator[str]:
        """The same, for a run that should have all the data of `other`."""
        year, ends = other.peeled_to or other.last_year, self.ends_within(other)
        if self.last_year != other.last_year:
            yield f"it ends in {self.last_year}, and not {other.last_year}"
        elif year not in ends:
            yield f"its data end in {year_spans(ends)}, and not {year}"
        yield from self.differences(other, min(ends[0], year), profiled)

    def holds(self, setting: Setting) -> bool:
        """Whether it holds another run's parameter at a value of its own."""
        own = self.parameters.get(in_words(setting.label))
        if own is None or not own.is_fixed:
            return False
        return setting.is_estimated or (setting.is_fixed and not _is_same(own.value, setting.value))

    def departures(self, other: "Lineage", until: int, profiled: str = "") -> Iterator[str]:
        """The lesser ways in which it is set up unlike `other`. Each moves a likelihood."""
        pairs = ((ours, other.weights[key]) for key, ours in self.weights.items())
        if any(not all(map(_is_same, ours, theirs)) for ours, theirs in pairs):
            yield "the weights of the data"
        if any(key[0] <= until for key in self.sampled ^ other.sampled):
            yield "the samples that are fitted"
        extra = self.year_classes - other.year_classes
        fewer = other.year_classes - self.year_classes  # as is right for a peel
        if any(year <= until for year in extra) or (fewer and until >= other.last_year):
            yield "the year classes that are estimated"
        for words, own in self.parameters.items():
            known = other.parameters.get(words, own)
            if own.is_estimated != known.is_estimated and not _is_profiled(own, profiled):
                yield "the parameters that are estimated"
                break


def _settings(run: Run) -> Iterator[Setting]:
    block, floating = run.parameters, _floating(run)
    columns = block.texts("label"), block.texts("status"), block.numbers_or_nan("value").tolist()
    for label, status, value, cells in zip(*columns, block.rows, strict=True):
        if not _OF_A_YEAR.search(label) and "act" not in cells:
            is_solved = label.startswith("LnQ_base") and label.endswith(floating)
            is_fixed = status == "NA" and not is_solved
            yield Setting(label, value, is_fixed, status != "NA", "No_prior" not in cells)


def _floating(run: Run) -> tuple[str, ...]:
    """How the labels end of catchabilities that are solved for. Their status is that of fixed."""
    table = run.report.next_table("INDEX_1", "fleet", "float")
    return (
        tuple(f"({fleet})" for fleet in table.where("float", "1").texts("fleet")) if table else ()
    )


def _indices(run: Run) -> dict[tuple[int, str, int], float]:
    unweighted, values, counts = run.unweighted("Surv"), {}, Counter[tuple[int, str]]()
    for fleet, block in rows_by_fleet(run).items():
        columns = block.integers("yr"), block.numbers_or_nan("obs"), are_fitted(block)
        for year, observed, is_used in zip(*(each.tolist() for each in columns), strict=True):
            if is_used and fleet not in unweighted:
                counts[key := (year, run.name_of(fleet))] += 1
                values[*key, counts[key]] = observed
    return values


def _is_profiled(own: Setting, profiled: str) -> bool:
    return bool(profiled) and subject_of(own.label) == subject_of(profiled)


def _is_same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=SAME) or (math.isnan(one) and math.isnan(other))


def _years_that_differ(*data: Mapping[Any, float], until: int) -> set[int]:
    ours, theirs = data
    keys = (key for key in {*ours, *theirs} if key[0] <= until)
    return {
        key[0] for key in keys if not _is_same(ours.get(key, math.nan), theirs.get(key, math.nan))
    }
