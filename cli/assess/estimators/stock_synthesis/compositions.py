"""The run's compositions, as the rows and statistics that our own model gives of its."""

import math
from collections import Counter

import numpy as np

from assess.core.arrays import Floats
from assess.core.rows import Row
from assess.estimators.fitting.residuals import add_composition_statistics
from assess.estimators.stock_synthesis.comp_report import Sample
from assess.estimators.stock_synthesis.run import Run
from assess.estimators.stock_synthesis.sampled import AT_LENGTH
from assess.numerics import one_step
from assess.results.fit import Fit

PARTS = {1: "discarded", 2: "retained"}
LEAST_CHANCE = 1e-12  # of a bin, so that its log is finite
MULTINOMIAL = 0.999  # a sample that is worth this share of its fish has no extra variance


def add_compositions(fit: Fit, run: Run, samples: list[Sample]) -> None:
    for source, own in _by_source(run, samples).items():
        own.sort(key=lambda each: (each.year, each.season))
        # Each data set has its own draws, so that leaving one out changes no other's.
        rng = np.random.default_rng(list(source.encode(errors="replace")))
        labels = zip(_labels(own, run), own, _one_step_residuals(own, rng), strict=True)
        rows = [row for each in labels for row in _rows(source, run, *each)]
        fit.details.setdefault("compositions", []).extend(rows)
        sizes, effective = np.array([(each.size, each.effective_size) for each in own]).T
        add_composition_statistics(fit.estimates, source, rows, sizes, effective[effective > 0])


def _by_source(run: Run, samples: list[Sample]) -> dict[str, list[Sample]]:
    """Such as Trawl_age, or Trawl_retained_length where that fleet's lengths have several parts."""
    sets: dict[tuple[int, str, int, int], list[Sample]] = {}
    for each in samples:
        method = each.method if each.kind == "size" else 0
        sets.setdefault((each.fleet, each.kind, each.part, method), []).append(each)
    sources: dict[str, list[Sample]] = {}
    for (fleet, kind, part, method), own in sets.items():
        others = [key for key in sets if key[:2] == (fleet, kind)]
        words = [run.name_of(fleet)]
        if part == 1 or len({key[2] for key in others}) > 1:
            words.append(PARTS.get(part, "whole"))
        if len({key[3] for key in others}) > 1:
            words.append(f"method_{method}")
        source = "_".join([*words, kind])
        while source in (*sources, *run.fleet_names.values()):  # an index may have that name
            words.append(f"({fleet})")
            source = "_".join([*words, kind])
        sources[source] = own
    return sources


def _labels(samples: list[Sample], run: Run) -> list[Row]:
    """The columns that tell apart a year's samples. Males may share a number with females."""
    labels, counts = [], Counter[tuple[object, ...]]()
    for each in samples:
        lengths = each.lengths if each.kind == AT_LENGTH else ()
        places = {(each.year, each.season, lengths, is_male) for is_male in each.is_male.tolist()}
        number = 1 + max(counts[place] for place in places)
        for place in places:
            counts[place] = number
        label: Row = dict(zip(("length", "last_length"), lengths, strict=False))
        label |= {"season": each.season, "time": each.time} if run.series.seasons > 1 else {}
        labels.append(label | {"sample": number})
    return labels


def _rows(source: str, run: Run, label: Row, sample: Sample, osa: Floats) -> list[Row]:
    sexes = ("female", "male") if sample.is_sexed else ("both", "both")
    columns = (sample.bins, sample.observed, sample.predicted, sample.pearson, osa, sample.is_male)
    effective = sample.effective_size if sample.effective_size > 0 else None
    return [
        {
            "source": source,
            "kind": sample.kind,
            "year": sample.year,
            "bin": int(at) if at.is_integer() else at,
            "observed": observed,
            "predicted": predicted,
            "residual": None if math.isnan(pearson) else pearson,
            "sample_size": sample.size,
            "effective_sample_size": effective,
            "osa_residual": None if math.isnan(ahead) else ahead,
            **({"sex": sexes[is_male]} if run.series.sexes == 2 else {}),
            **label,
        }
        for at, observed, predicted, pearson, ahead, is_male in zip(
            *(each.tolist() for each in columns), strict=True
        )
    ]


def concentration(sample: Sample) -> float:
    """Σα of a Dirichlet-multinomial sample, and infinity for a multinomial one.

    The file does not name the distribution, but its Pearson residuals r show it. A proportion's
    variance is p̂ (1 − p̂) / m, so m = r² p̂ (1 − p̂) / (p − p̂)², and m = n (1 + Σα) / (n + Σα).
    """
    errors = sample.observed - sample.predicted
    cell = int(np.abs(errors).argmax())  # which has lost the fewest digits
    error, p, n = errors[cell], sample.predicted[cell], sample.size
    m = (sample.pearson[cell] / error) ** 2 * p * (1 - p) if abs(error) > 1e-3 else n
    return float(n * (m - 1) / (n - m)) if 1 < m < MULTINOMIAL * n else math.inf


def _one_step_residuals(samples: list[Sample], rng: np.random.Generator) -> list[Floats]:
    """[cell] for each sample, at its weighted size. Its last cell has none, and is NaN."""
    residuals = [np.full(len(each.bins), np.nan) for each in samples]
    totals = [concentration(each) for each in samples]
    alike: dict[tuple[int, bool], list[int]] = {}  # those that can be worked as one array
    for i, (each, total) in enumerate(zip(samples, totals, strict=True)):
        most = one_step.LARGEST_MULTINOMIAL if total == math.inf else one_step.LARGEST_DIRICHLET
        if len(each.bins) > 1 and each.size <= most:
            alike.setdefault((len(each.bins), total == math.inf), []).append(i)
    for (_, is_multinomial), at in alike.items():
        observed = np.array([samples[i].observed / samples[i].observed.sum() for i in at])
        predicted = np.array([samples[i].predicted for i in at]) + LEAST_CHANCE
        counts = one_step.whole_counts(observed, np.array([samples[i].size for i in at]))
        uniform = rng.random(counts[:, :-1].shape)
        if is_multinomial:
            found = one_step.multinomial_residuals(counts, predicted, uniform)
        else:
            alpha = np.array([totals[i] for i in at])[:, None] * predicted
            found = one_step.dirichlet_multinomial_residuals(counts, alpha, uniform)
        for i, own in zip(at, found, strict=True):
            residuals[i][:-1] = own
    return residuals
