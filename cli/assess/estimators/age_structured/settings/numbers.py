"""The config of process error in the numbers at age."""

from typing import ClassVar

from assess.core.process import AnyCorrelation, Process, Sigma


class Numbers(Process):
    """Past the first age, log numbers deviate from the survivors of the year before."""

    shorthand = "sigma"
    correlation_keys: ClassVar[dict[str, str]] = {
        "year_correlation": "years",
        "age_correlation": "ages",
    }
    sigma: Sigma
    """The SD of the deviations, or of their innovations if they are correlated."""
    year_correlation: AnyCorrelation | None = None
    """Their correlation from each year to the next, at one age."""
    age_correlation: AnyCorrelation | None = None
    """Their correlation from each age to the next, in one year."""
    bias_correction: bool = True
    """Whether the survivors are the mean of the next year's numbers, and not their median."""
