"""How the model fits each data set: likelihoods, predictions and residuals."""

import math

import numpy as np

from assess.core.arrays import Floats
from assess.estimators.fitting.residuals import add_residual_statistics, index_fit_row
from assess.estimators.random_effects.likelihood import Likelihood, Mode
from assess.results.fit import Fit

DIFFUSE = 1e7  # the variance that stands for the flat prior on a first state


def add_components(fit: Fit, likelihood: Likelihood, mode: Mode) -> None:
    """Each data set's part of the likelihood at the mode. `process` is all the rest."""
    sources = np.array([label[0] for label in likelihood.seen.labels], dtype=object)
    nll = mode.joint.terms[0]
    for source in dict.fromkeys(sources):
        fit.estimates.add("nll", nll[sources == source].sum(), source=source)
    fit.estimates.add("nll", likelihood.nll(mode) - nll.sum(), source="process")


def add_index_fits(fit: Fit, likelihood: Likelihood, mode: Mode, covariance: Floats) -> None:
    data, seen, joint = likelihood.data, likelihood.seen, mode.joint
    cv = likelihood.total_cv(likelihood.extra_cv)
    log_sd = np.sqrt(np.log1p(cv**2))
    errors = np.log(np.where(seen.value > 0, seen.value, np.nan)) - joint.log_predicted
    ahead = one_step_ahead(likelihood, mode)
    sources = np.array([label[0] for label in seen.labels], dtype=object)
    for source in dict.fromkeys(sources):
        rows = (sources == source) & (seen.value > 0)
        add_residual_statistics(fit.estimates, source, errors[rows], (errors / log_sd)[rows])

    blocks, sensitivity = mode.precision.variances()[0], likelihood.sensitivity(mode)
    by_series: dict[tuple[str, str, str], dict[int, int]] = {}
    for row, label in enumerate(seen.labels):
        by_series.setdefault(label, {})[int(data.years[seen.year[row]])] = row
    zeros = set(data.zeros_dropped)
    table = fit.details["index_fits"] = []
    for label, row_of in by_series.items():
        first = next(iter(row_of.values()))
        group, biomass = seen.group[first], np.exp(joint.states[seen.group[first]])
        total = biomass @ seen.covers[first]
        shares = biomass * seen.covers[first] / total[:, None]
        slopes = np.einsum("ym,ymp->yp", shares, sensitivity[group])
        slopes += np.arange(len(covariance)) == seen.catchability[first]
        used = np.flatnonzero(slopes.any(axis=0))
        variance = np.einsum("yi,yij,yj->y", shares, blocks[group], shares)
        variance += (slopes[:, used] @ covariance[np.ix_(used, used)] * slopes[:, used]).sum(axis=1)
        predicted = total * math.exp(likelihood.log_catchability[first])
        for year, value, sd in zip(data.years.tolist(), predicted, np.sqrt(variance), strict=True):
            line = index_fit_row(*label, year, value, sd)
            if (i := row_of.get(year)) is not None:
                line = index_fit_row(*label, year, value, sd, seen.value[i], cv[i], log_sd[i])
                line["one_step_residual"] = None if np.isnan(ahead[i]) else float(ahead[i])
            elif (*label, year) in zeros:
                line["observed"] = 0.0
            table.append(line)


def one_step_ahead(likelihood: Likelihood, mode: Mode) -> Floats:
    """Each value's standardized error given the earlier ones; NaN where there are none.

    This is a Kalman filter on the model linearized at its mode, so it is exact for lognormal
    values of single strata. Within a year the survey comes before the indices.
    """
    seen, joint = likelihood.seen, mode.joint
    cv = likelihood.total_cv(likelihood.extra_cv)
    # The normal observation that has the same slope at the mode as the real one.
    noise = np.where(seen.value > 0, np.log1p(cv**2) / seen.weight, np.inf)
    pseudo_error = -joint.terms[1] * np.where(seen.value > 0, noise, 0)
    shift, spread = np.zeros((2, len(noise)))
    group = year = -1
    for i in np.lexsort((seen.year, seen.group)).tolist():
        if seen.group[i] != group:
            group, year = seen.group[i], 0
            mean, variance = joint.states[group, 0], DIFFUSE * np.eye(len(joint.shares[i]))
        variance = variance + np.diag((seen.year[i] - year) * np.exp(2 * likelihood.log_sd[group]))
        year, shares = seen.year[i], joint.shares[i]
        shift[i] = shares @ (mean - joint.states[group, year])
        spread[i] = shares @ variance @ shares
        gain = variance @ shares / (spread[i] + noise[i])
        mean = mean + gain * (pseudo_error[i] - shift[i])
        variance = variance - np.outer(gain, shares @ variance)
    residuals = (pseudo_error - shift) / np.sqrt(spread + noise)
    has_past = spread < DIFFUSE * 1e-5
    if (rows := likelihood.is_tweedie & has_past).any():
        log_mean, log_sd = (joint.log_predicted + shift)[rows], np.sqrt(spread[rows])
        value, power = seen.value[rows], likelihood.power[rows]
        residuals[rows] = _quantile_residuals(value, log_mean, log_sd, cv[rows], power)
    return np.where(has_past, residuals, np.nan)


def _quantile_residuals(
    value: Floats, log_mean: Floats, log_sd: Floats, cv: Floats, power: Floats
) -> Floats:
    """Φ⁻¹ of the predictive distribution function. A zero takes the middle of its jump."""
    from scipy.special import ndtri

    from assess.numerics import tweedie

    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    chances = [tweedie.cdf(value, np.exp(log_mean + log_sd * node), cv, power) for node in nodes]
    below = np.average(chances, axis=0, weights=weights) / np.where(value > 0, 1, 2)
    return np.asarray(ndtri(np.clip(below, 1e-15, 1 - 1e-15)))
