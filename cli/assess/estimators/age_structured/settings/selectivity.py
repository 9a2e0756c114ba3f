"""The config of a fleet's selectivity."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assess.core.estimable import Estimable
from assess.core.settings import Age, Count, NonNegative, Number, Positive, Settings, Year

Nodes = Annotated[Count, Field(ge=3, le=30)]

_LOGISTIC_KEYS = {"a50", "slope"}
_SECOND_LIMB_KEYS = {"descending_a50", "descending_slope", "second_limb", "decline_penalty"}
_SPLINE_KEYS = {"age_nodes", "spline_ends", "decline_penalty", "age_curvature_penalty"}
_YEAR_KEYS = {"year_nodes", "year_change_penalty", "year_curvature_penalty"}
_KEYS_OF_FORM = {
    "logistic": _LOGISTIC_KEYS,
    "double_logistic": _LOGISTIC_KEYS | _SECOND_LIMB_KEYS,
    "gamma": {"peak_age", "width", "zero_age"},
    "cubic_spline": _SPLINE_KEYS,
    "bicubic_spline": _SPLINE_KEYS | _YEAR_KEYS,
}


class Curve(Settings):
    shorthand = "form"
    form: Literal["logistic", "double_logistic", "gamma", "cubic_spline", "bicubic_spline"] = (
        "logistic"
    )
    """The curve. Only the bicubic spline varies by year."""
    a50: Estimable | None = None
    """The age at which the rising limb is at half."""
    slope: Estimable | None = None
    """The rising limb's slope."""
    descending_a50: Estimable | None = None
    """The age at which the falling limb is at half."""
    descending_slope: Estimable | None = None
    """The falling limb's slope, as a positive number."""
    second_limb: Literal["falling", "either"] = "falling"
    """With `either`, that limb may rise too, and its estimated slope is then negative."""
    peak_age: Estimable | None = None
    """The age at which the gamma curve is highest."""
    width: Estimable | None = None
    """The gamma curve's spread, in years."""
    zero_age: Number | None = None
    """The age at which the gamma curve is zero. The default is one below the youngest."""
    age_nodes: Nodes = 5
    """A spline's nodes across ages."""
    spline_ends: Literal["natural", "clamped"] = "natural"
    """At the youngest and oldest nodes, a spline has no curvature, or else no slope."""
    year_nodes: Nodes = 3
    """The bicubic spline's nodes across years."""
    first_year: Year | None = None
    """The first year that is fitted and penalised. Earlier years copy its curve."""
    decline_penalty: NonNegative | None = None
    """On squared declines of log selectivity with age. The default is 100 for splines, else 0."""
    age_curvature_penalty: NonNegative = 100.0
    """On a spline's squared second differences across ages."""
    year_change_penalty: NonNegative = 800.0
    """On the bicubic spline's squared first differences across years."""
    year_curvature_penalty: NonNegative = 800.0
    """On its squared second differences across years."""

    @property
    def is_spline(self) -> bool:
        return self.form in ("cubic_spline", "bicubic_spline")

    @property
    def stated_keys(self) -> set[str]:
        """The keys of a curve that the config gives."""
        return self.model_fields_set & Curve.model_fields.keys()

    @model_validator(mode="after")
    def _keys_suit_the_form(self) -> Self:
        if unused := self.stated_keys - {"form", "first_year"} - _KEYS_OF_FORM[self.form]:
            raise ValueError(f"`{min(unused)}` does not apply to the form {self.form}. Remove it")
        return self


class SelectivityBlock(Curve):
    """The selectivity of some years: a curve, or the mean of other blocks' curves."""

    mean_of: Annotated[list[Year], Field(min_length=2)] | None = None
    """The first years of the blocks to average, as for years of transition."""

    @model_validator(mode="after")
    def _mean_has_no_curve(self) -> Self:
        if self.mean_of and self.stated_keys:
            raise ValueError(f"a mean has no curve of its own. Remove `{min(self.stated_keys)}`")
        return self


class FullSelection(Settings):
    """A penalty (selectivity − 1)² / (2 sd²) at one age."""

    age: Age
    """The age that should be fully selected."""
    sd: Positive
    """How far from 1 it may be."""


class Selectivity(Curve):
    """Selectivity at age. A curve's parameter is estimated unless it is given."""

    blocks: Annotated[dict[Year, SelectivityBlock], Field(min_length=1)] | None = None
    """In place of one curve: the first year of each time block, then its curve."""
    constant_from_age: Age | None = None
    """Older fish have this age's selectivity. The default is the oldest observed age."""
    full_selection: FullSelection | None = None
    """Hold selectivity near 1 at some age."""

    @model_validator(mode="after")
    def _blocks_agree(self) -> Self:
        if not self.blocks:
            return self
        if self.stated_keys:
            raise ValueError(
                f"`blocks` have their own curves. Move `{min(self.stated_keys)}` there"
            )
        for year, block in self.blocks.items():
            for other in block.mean_of or []:
                if other not in self.blocks or self.blocks[other].mean_of:
                    raise ValueError(
                        f"the block of {year} is a mean of {other}, where no curve's block starts"
                    )
                if self.blocks[other].form == "bicubic_spline":
                    raise ValueError(f"{year} cannot be a mean of {other}, which varies by year")
        return self
