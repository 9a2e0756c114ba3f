"""The config of process error in the numbers at age."""

from typing import ClassVar

from assess.core.process import AnyCorrelation, Process, Sigma


class Numbers(Process):
    """Process error in the numbers-at-age. At each age after recruitment, log numbers deviate from
    the log of the previous year's survivors."""

    shorthand = "sigma"
    correlation_keys: ClassVar[dict[str, str]] = {
        "year_correlation": "years",
        "age_correlation": "ages",
    }
    sigma: Sigma
    """The standard deviation of the process errors, or of their innovations if they are
    correlated."""
    year_correlation: AnyCorrelation | None = None
    """The first-order autocorrelation of the errors from each year to the next, at the same age."""
    age_correlation: AnyCorrelation | None = None
    """The first-order autocorrelation of the errors from each age to the next, in the same year."""
    bias_correction: bool = True
    """Whether the survivors are the mean of the next year's numbers, instead of their median."""
