"""A composition's own plus group and first bin, against a slow calculation."""

import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, norm

import assess
from assess.assessment.read import read_assessment
from assess.estimators.age_structured.compositions import next_weight
from assess.report.figures import compositions as figures
from by_age import AGES, GIVEN_CURVES, LENGTHS, SlowModel, estimator, stock, usual_tables
from support import as_csv, model_of, refusal


def survey_ends(year):
    """The plus group moves out and back, and the young fish are pooled for a time."""
    return (4 if 2000 <= year < 2010 else 2), (10 if year < 2006 or year == 2016 else 20)


def pool(values, bins, first, last):
    sums = {}
    for value, each in zip(values, bins, strict=True):
        own = min(max(each, first), last)
        sums[own] = sums.get(own, 0) + value
    return sums


def pooled_table(name, bins, ends):
    rows = [("year", "sample_size", "age" if name.endswith("ages") else "length", "count")]
    for year, size, *counts in usual_tables()[name][1:]:
        first, last = ends(year)
        typed = {first: f"<={first}", last: f"{last}+"}
        rows += [
            (year, size, typed.get(b, b), n) for b, n in pool(counts, bins, first, last).items()
        ]
    return rows


SOURCES = {
    "survey_age": (AGES, survey_ends),
    "fishery_length": (LENGTHS, lambda year: (LENGTHS[2], LENGTHS[-3])),
}
TABLES = {f"{source}s": pooled_table(f"{source}s", *own) for source, own in SOURCES.items()}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("pooled"))
        results = assess.run(stock(TABLES, selectivity="logistic", multinomial_constant=1e-4))
    slow = SlowModel(estimator("logistic"), {}, results)
    samples = {}
    for source, (bins, ends) in SOURCES.items():
        for year, size, *counts in usual_tables()[f"{source}s"][1:]:
            observed = pool(np.divide(counts, sum(counts)), bins, *ends(year))
            predicted = pool(slow.predicted[source, year], bins, *ends(year))
            own = (
                np.array(list(each)) for each in (observed, observed.values(), predicted.values())
            )
            samples.setdefault(source, []).append((year, size, *own))
    return results, samples


def rows_of(results, source):
    return [row for row in results.details["compositions"] if row["source"] == source]


@pytest.mark.parametrize("source", SOURCES)
def test_the_likelihood_and_every_row_are_of_the_summed_predictions(fitted, source):
    results, samples = fitted
    nll, expected = 0, []
    for year, n, bins, p, q in samples[source]:
        nll += n * np.sum((p + 1e-4) * np.log((p + 1e-4) / (q + 1e-4)))
        effective = np.sum(q * (1 - q)) / np.sum((p - q) ** 2)
        residuals = (p - q) / np.sqrt(q * (1 - q) / n)
        expected += [(year, *cells, effective) for cells in zip(bins, p, q, residuals, strict=True)]
    names = ("year", "bin", "observed", "predicted", "residual", "effective_sample_size")
    found, expected = (
        [[r[name] for name in names] for r in rows_of(results, source)],
        np.array(expected),
    )
    assert np.array(found) == approx(expected, rel=1e-6)
    value = results.estimates.value
    assert value("nll", source=source) == approx(nll)
    assert value("sdnr", source=source) == approx(expected[:, 4].std(ddof=1))
    assert value("rmse", source=source) == approx(
        math.sqrt(np.mean((expected[:, 2] - expected[:, 3]) ** 2))
    )


def test_only_a_years_own_bins_count_as_observations(fitted):
    results, _ = fitted
    others = sum(len(usual_tables()[name]) - 1 for name in ("catch", "survey"))
    count = results.estimates.value("observation_count")
    assert count == others + len(results.details["compositions"])


def test_one_step_residuals_lie_within_their_counts_probability(fitted):
    results, samples = fitted
    residuals = iter(row["osa_residual"] for row in rows_of(results, "survey_age"))
    for _, n, _, p, q in samples["survey_age"]:
        counts, q = np.diff(np.round(n * p.cumsum()), prepend=0), q + 1e-4
        for i in range(len(p) - 1):
            low, high = binom.cdf([counts[i] - 1, counts[i]], counts[i:].sum(), q[i] / q[i:].sum())
            assert low - 1e-6 <= norm.cdf(next(residuals)) <= high + 1e-6
        assert next(residuals) is None


def test_each_way_of_reweighting_counts_only_a_years_own_bins(fitted):
    _, samples = fitted
    data = model_of(stock(TABLES)).data.compositions["survey_age"][0]
    predicted, pearson, of_means, effective = np.zeros(data.proportions.shape), [], [], []
    for t, (_, n, bins, p, q) in enumerate(samples["survey_age"]):
        predicted[t, bins - AGES[0]] = q
        pearson += list((p - q) / np.sqrt(q * (1 - q) / n))
        of_means.append((p - q) @ bins / math.sqrt(q @ (bins - q @ bins) ** 2 / n))
        effective.append(np.sum(q * (1 - q)) / np.sum((p - q) ** 2))
    assert next_weight("sdnr", [data], [predicted]) == approx(1 / np.var(pearson, ddof=1))
    assert next_weight("francis", [data], [predicted]) == approx(1 / np.var(of_means, ddof=1))
    assert next_weight("mcallister_ianelli", [data], [predicted]) == approx(
        len(effective) / np.sum(1 / np.array(effective)) / data.sample_sizes.mean()
    )


def test_simulated_fish_fall_in_each_years_own_bins(fitted):
    results, samples = fitted
    model = model_of(stock(TABLES, selectivity="logistic"))
    values = model.values_from(
        {r["parameter"]: r["estimate"] for r in results.details["parameters"]}
    )
    rng = np.random.default_rng(1)
    drawn = [model.simulate(values, rng)[0].data.compositions["survey_age"][0] for _ in range(30)]
    mean = np.mean([each.proportions for each in drawn], axis=0)
    for row, (_, n, bins, _, q) in zip(mean, samples["survey_age"], strict=True):
        assert not np.delete(row, bins - AGES[0]).any()
        assert row[bins - AGES[0]] == approx(q, abs=4 * math.sqrt(0.25 / (30 * n)))


def test_years_with_other_end_bins_are_pooled_apart_and_named_in_captions(fitted):
    results, samples = fitted
    groups = figures._by_end_bins(rows_of(results, "survey_age"))
    assert list(groups) == ["2 to 10+", "4 to 10+", "4 to 20+", "2 to 20+"]
    own = [(n, q) for year, n, _, _, q in samples["survey_age"] if survey_ends(year) == (4, 10)]
    expected = sum(n * q for n, q in own) / sum(n for n, _ in own)
    assert [row["predicted"] for row in figures._pooled(groups["4 to 10+"])] == approx(expected)
    captions = [each.caption for each in figures.residual_figures(results)]
    assert ["from 4 to 20+ in 2006 and" in each.replace(",", " and") for each in captions] == [
        False,
        False,
        True,
    ]


def wide(last, years=range(3000), zeros=False):
    rows = [("year", "sample_size", *range(2, 10), last, *range(11, 21 * zeros))]
    for year, size, *counts in usual_tables()["survey_ages"][1:]:
        if year in years:
            rows.append((year, size, *counts[:8], sum(counts[8:]), *[0] * 10 * zeros))
    return rows


def read(table, **changes):
    assessment = read_assessment(assess.load(stock({"survey_ages": table}, **changes)))
    return assessment.model.data.compositions["survey_age"][0], assessment.stock.reader


@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize(
    "last", ["10+", ">=10", "≥10", ">9", "10 and over", "age_10plus", "X10.", "plus", "10p", "+10"]
)
def test_a_plus_group_is_known_however_it_is_written(last, zeros):
    data, reader = read(wide(last, zeros=zeros))
    assert data.bins.tolist() == list(range(2, 11)) and not reader.warnings
    assert data.periods[0][1].sum(axis=1) == approx(1)
    assert any(f"'{last}' is the plus group" in note for note in reader.notes)


def test_stacked_files_may_each_have_their_own_plus_group():
    header, *rows = usual_tables()["survey_ages"]
    Path("later.csv").write_text(as_csv([header, *(row for row in rows if row[0] >= 2000)]))
    files = {"data": {"file": ["survey_ages.csv", "later.csv"]}}
    data, _ = read(wide("10+", range(2000)), survey={"ages": files})
    assert data.bins[data.ends[:, 1]].tolist() == [10 if row[0] < 2000 else 20 for row in rows]


def test_a_long_table_may_leave_out_a_years_empty_plus_group():
    rows = pooled_table("survey_ages", AGES, lambda year: (2, 10))
    data, _ = read([row for row in rows if (row[0], row[2]) != (1990, "10+")])
    assert (data.bins[data.ends[:, 1]] == 10).all() and data.proportions[0, -1] == 0


def test_ages_that_all_have_a_plus_sign_are_plain_ages():
    _, *rows = usual_tables()["survey_ages"]
    data, reader = read([("year", "sample_size", *(f"{age}+" for age in AGES)), *rows])
    assert data.is_observed.all() and len(data.bins) == len(AGES) and not reader.warnings


@pytest.mark.parametrize(("age", "typed"), [(10, "10+"), (5, "<=5")])
def test_an_open_bin_with_fish_beyond_it_is_refused_and_quoted(age, typed):
    _, *rows = usual_tables()["survey_ages"]
    header = ("year", "sample_size", *(typed if each == age else each for each in AGES))
    assert f"line 2: '{typed}' holds all the fish" in refusal(read, [header, *rows])


def test_a_plus_group_with_no_sign_is_queried():
    assert "write it as 10+" in refusal(read, wide(10))
    (warning,) = read(wide(10, zeros=True))[1].warnings
    assert (warning.code, warning.subject.name) == ("unmarked-plus-group", "survey_age, age 10")


def test_a_year_needs_two_bins():
    rows = pooled_table("survey_ages", AGES, lambda year: (2, 2 if year == 1992 else 20))
    assert "all in one open bin" in refusal(read, rows)


def test_pooling_every_table_equals_a_younger_oldest_observed_age():
    def nll(last, **changes):
        tables = {
            name: [(*r[:2], str(r[2]).replace("10+", last), r[3]) for r in rows]
            for name in ("survey_ages", "fishery_ages")
            for rows in [pooled_table(name, AGES, lambda year: (2, 10))]
        }
        flat = {"constant_from_age": 20}
        curves = {"selectivity": GIVEN_CURVES["selectivity"] | flat}
        curves["survey"] = {"selectivity": GIVEN_CURVES["survey"]["selectivity"] | flat}
        path = stock(tables, initial_ages={"oldest_deviation": 20}, **curves, **changes)
        return assess.run(path).estimates.value("nll", source="total")

    assert nll("10+") == approx(nll("10", oldest_observed_age=10))
