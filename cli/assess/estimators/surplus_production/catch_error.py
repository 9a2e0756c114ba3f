"""The error of species' catches that are split from a landing of them all."""

import numpy as np

from assess.core.arrays import Floats


def log_catch_covariance(landings: Floats, cv: float, sample_size: float) -> Floats:
    """[species, species] for catches summed over independent `landings` [landing, species].

    By the delta method, with a lognormal total C and multinomial shares p, one landing gives
    Var ln C₁ = σ² + (1 − p₁)/(N p₁) and Cov(ln C₁, ln C₂) = exp(σ²) − 1 − 1/N. On the natural
    scale these add over landings. A species with no catch has zeros.
    """
    products = landings.T @ landings
    covariance = products * (np.expm1(cv**2) - 1 / sample_size)
    own_sampling = landings.sum(axis=1) @ landings / sample_size
    np.fill_diagonal(covariance, np.diag(products) * (cv**2 - 1 / sample_size) + own_sampling)
    totals = np.where(landings.any(axis=0), landings.sum(axis=0), np.inf)
    return np.asarray(covariance / np.outer(totals, totals))
