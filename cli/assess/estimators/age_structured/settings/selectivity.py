"""The config of a fleet's selectivity."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import (
    Field,
    GetJsonSchemaHandler,
    SerializationInfo,
    ValidationInfo,
    model_serializer,
)

from assess.core.settings import SAVED, Age, Positive, Settings, Year, checks, chosen
from assess.core.words import joined
from assess.estimators.age_structured.curves.curve import Curve

# Each form's module in `curves`, and its class. The first is the default.
_LISTED = (
    "logistic:Logistic",
    "logistic:DoubleLogistic",
    "gamma:Gamma",
    "splines:CubicSpline",
    "splines:BicubicSpline",
)
_CLASSES: list[type[Curve]] = [
    getattr(import_module(f"assess.estimators.age_structured.curves.{module}"), name)
    for module, name in (entry.split(":") for entry in _LISTED)
]
FORMS = {kind.model_fields["form"].default: kind for kind in _CLASSES}
# Every form's keys, with the defaults that a program reads for those which a curve lacks.
_CURVE_KEYS = {key: each.default for kind in _CLASSES for key, each in kind.model_fields.items()}
if TYPE_CHECKING:
    AnyCurve = Curve
else:
    AnyCurve = Any  # so that only the chosen form's validator is built


class _WithCurve(Settings):
    """A block in which the keys of a curve stand beside its own."""

    shorthand = "form"
    curve: AnyCurve = _CLASSES[0].default()

    @classmethod
    def known_keys(cls) -> list[str]:
        return [*_CURVE_KEYS, *(key for key in cls.model_fields if key != "curve")]

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        own = {key: keys[key] for key in keys if key in cls.model_fields and key != "curve"}
        if not (stated := {key: keys[key] for key in keys if key not in own}):
            return own
        form = stated.get("form", next(iter(FORMS)))
        kind = chosen("form", form, FORMS)
        unused = (stated.keys() & _CURVE_KEYS) - kind.model_fields.keys()
        if unused and info.context != SAVED:
            raise ValueError(f"`{min(unused)}` does not apply to the form {form}. Remove it")
        return own | {"curve": kind.model_validate(stated, context=info.context)}

    def as_keys(self) -> dict[str, Any]:
        return dict(self.curve) | dict(self)

    if not TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any:
            """To a program that loads a config, the curve's keys are this block's own."""
            if key not in _CURVE_KEYS:
                return super().__getattr__(key)
            return getattr(self.curve, key, _CURVE_KEYS[key])

    @model_serializer(mode="wrap")
    def _as_one_block(self, dump: Callable[[Any], Any], info: SerializationInfo) -> dict[str, Any]:
        keys, others = dump(self), {} if info.exclude_unset else _CURVE_KEYS
        return {**others, **keys.pop("curve", {}), **keys}

    @classmethod
    def properties(cls, own: dict[str, Any], handler: GetJsonSchemaHandler) -> dict[str, Any]:
        every: dict[str, Any] = {}
        for kind in _CLASSES:
            kind.model_rebuild()
            schema = kind.__get_pydantic_json_schema__(kind.__pydantic_core_schema__, handler)
            every |= handler.resolve_ref_schema(schema)["properties"]
        text = "The curve. Each of the keys below belongs to some forms only."
        every["form"] = {"enum": list(FORMS), "default": next(iter(FORMS)), "description": text}
        return every | {key: each for key, each in own.items() if key != "curve"}


class SelectivityBlock(_WithCurve):
    """The selectivity of some years: a curve, or the mean of other blocks' curves."""

    mean_of: Annotated[list[Year], Field(min_length=2)] | None = None
    """The first years of the blocks to average, as for years of transition."""

    @checks()
    def _mean_has_no_curve(self) -> None:
        if self.mean_of and (stated := self.curve.model_fields_set):
            raise ValueError(f"a mean has no curve of its own. Remove `{min(stated)}`")


class FullSelection(Settings):
    """A penalty (selectivity − 1)² / (2 sd²) at one age."""

    age: Age
    """The age that should be fully selected."""
    sd: Positive
    """How far from 1 it may be."""


class Selectivity(_WithCurve):
    """Selectivity at age. A curve's parameter is estimated unless it is given."""

    blocks: Annotated[dict[Year, SelectivityBlock], Field(min_length=1)] | None = None
    """In place of one curve: the first year of each time block, then its curve."""
    constant_from_age: Age | None = None
    """Older fish have this age's selectivity. The default is the oldest observed age."""
    full_selection: FullSelection | None = None
    """Hold selectivity near 1 at some age."""

    @property
    def curves(self) -> list[Curve]:
        return [each.curve for each in self.blocks.values()] if self.blocks else [self.curve]

    @property
    def words(self) -> str:
        periods = (
            f"{'the mean of other periods' if each.mean_of else each.curve.described} from {year}"
            for year, each in (self.blocks or {}).items()
        )
        return joined(periods) or self.curve.described

    @checks()
    def _blocks_agree(self) -> None:
        if self.blocks and (stated := self.curve.model_fields_set):
            raise ValueError(f"`blocks` have their own curves. Move `{min(stated)}` there")
        for year, block in (blocks := self.blocks or {}).items():
            for other in block.mean_of or []:
                if other not in blocks or blocks[other].mean_of:
                    raise ValueError(
                        f"the block of {year} is a mean of {other}, where no curve's block starts"
                    )
                if blocks[other].curve.least_years > 1:
                    raise ValueError(f"{year} cannot be a mean of {other}, which varies by year")
