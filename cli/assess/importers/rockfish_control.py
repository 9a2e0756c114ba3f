"""The control and weights files of the AFSC's ADMB rockfish model."""

from dataclasses import dataclass
from pathlib import Path

from assess.core.arrays import Floats
from assess.importers.fields import Fields

COMPOSITIONS = ("fishery_age", "fishery_length", "survey_age", "survey_length")
# Each phase, and whether the parameters that it switches must be estimated (a phase above 0).
_PHASES = {
    "phase of age-specific selectivity": False,
    "phase of logistic selectivity": True,
    "phase of fishery selectivity": True,
    "phase of survey selectivity": True,
    "phase of the stock-recruit curve": False,
    "phase of F40": None,
    "phase of the projection": None,
    "phase of historic F": False,
}


@dataclass(frozen=True)
class Control:
    constrains_survey: bool
    sample_sizes: dict[str, Floats]
    lambdas: dict[int, float]  # numbered as the file's comments number them
    weights: dict[str, float]


def read_control(path: Path, weights_path: Path | None, counts: dict[str, int]) -> Control:
    """`counts` are the years of each composition, which only the data file gives."""
    fields = Fields(path)
    for name, is_estimated in _PHASES.items():
        phase = fields.integer(name, -100, 100)
        if is_estimated is not None and (phase > 0) != is_estimated:
            raise fields.unsupported(
                name, phase, f"a phase {'above' if is_estimated else 'below'} 0"
            )
    fields.integer("harmonic mean flag", -100)  # the model reports the arithmetic mean regardless
    constraint = fields.integer("survey selectivity constraint", -100)
    if constraint in (1, 2):
        raise fields.unsupported("survey selectivity constraint", constraint, "0 (none) or 3")
    sizes = {
        name: fields.numbers(f"{name} sample sizes", counts[name], 1e-9) for name in COMPOSITIONS
    }
    lambdas = {number: fields.number(f"lambda {number}") for number in range(1, 12)}
    weights = fields.numbers("lambdas 12 to 15", 4)
    fields.finish("lambdas 12 to 15")
    if (weights != 1).any():
        raise fields.unsupported("lambdas 12 to 15", weights.tolist(), "1; use the weights file")
    if weights_path:
        fields = Fields(weights_path)
        weights = fields.numbers("composition weights", 4)
        fields.finish("composition weights")
    return Control(
        constraint == 3, sizes, lambdas, dict(zip(COMPOSITIONS, weights.tolist(), strict=True))
    )
