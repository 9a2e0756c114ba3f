"""The config of a fleet's selectivity."""

from collections.abc import Callable
from importlib import import_module
from itertools import groupby
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    Field,
    GetJsonSchemaHandler,
    SerializationInfo,
    ValidationInfo,
    model_serializer,
)

from assess.core.settings import (
    SAVED,
    Age,
    Name,
    Positive,
    Settings,
    Year,
    checks,
    chosen,
    either,
    if_given,
    ordered,
)
from assess.core.varying import Ratio
from assess.core.words import joined
from assess.estimators.age_structured.curves.curve import Curve

# Each form's module in `curves`, and its class. The first is the default.
_LISTED = (
    "logistic:Logistic",
    "logistic:DoubleLogistic",
    "gamma:Gamma",
    "power:Power",
    "by_age:ByAge",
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
        kind = FORMS[chosen("form", form, FORMS)]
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
        text = (
            "The form of the selectivity curve. `by_age` estimates each age separately, and "
            "`bicubic_spline` is time-varying. Some of the keys below apply only to the forms "
            "that they name."
        )
        every["form"] = {"enum": list(FORMS), "default": next(iter(FORMS)), "description": text}
        return every | {key: each for key, each in own.items() if key != "curve"}


class SelectivityBlock(_WithCurve):
    """The selectivity of one time block, which is a curve or the mean of other blocks' curves."""

    mean_of: Annotated[list[Year], Field(min_length=2)] | None = None
    """Instead of a curve, the first years of the blocks whose curves are averaged, as for a period
    of transition."""

    @checks()
    def _mean_has_no_curve(self) -> None:
        if self.mean_of and (stated := self.curve.model_fields_set):
            raise ValueError(
                "a block that is a `mean_of` others has no curve of its own. Remove "
                f"`{min(stated)}`"
            )


class FullSelection(Settings):
    """A penalty, (selectivity − 1)² / (2 sd²), that keeps selectivity near 1 at one age."""

    age: Age
    """The age that should be fully selected."""
    sd: Positive
    """The standard deviation of the penalty."""


class SelectivityOfSex(_WithCurve):
    """The selectivity of one sex, which is one curve, a curve for each time block, or the same as
    another fleet's."""

    blocks: Annotated[dict[Year, SelectivityBlock], Field(min_length=1)] | None = None
    """Time blocks, instead of one curve. Give the first year of each block and then its curve."""
    same_as: Name | None = None
    """Mirror another selectivity, instead of estimating a curve. Name a fleet, or one curve by its
    `source` in `estimates.csv`, such as `trawl_1995`."""

    @property
    def own_curves(self) -> dict[int | None, Curve]:
        """By the first year of their blocks, if they have any."""
        if self.blocks:
            return {year: each.curve for year, each in self.blocks.items() if not each.mean_of}
        return {} if self.same_as else {None: self.curve}

    @property
    def words(self) -> str:
        if self.same_as:
            return f"that of {self.same_as.replace('_', ' ')}"
        words = {
            year: "the mean of other periods" if each.mean_of else each.curve.described
            for year, each in (self.blocks or {}).items()
        }
        alike = ((own, list(years)) for own, years in groupby(words, words.__getitem__))
        periods = (
            f"{own} {'in each of the periods ' * (len(years) > 1)}from {joined(years)}"
            for own, years in alike
        )
        return joined(periods) or self.curve.described

    @checks()
    def _borrows_all(self) -> None:
        own = self.curve.model_fields_set | ({"blocks"} if self.blocks else set())
        if self.same_as and own:
            raise ValueError(f"`same_as` uses another selectivity curve. Remove it or `{min(own)}`")

    @checks()
    def _blocks_agree(self) -> None:
        if self.blocks and (stated := self.curve.model_fields_set):
            raise ValueError(f"`blocks` have their own curves. Move `{min(stated)}` there")
        for year, block in (blocks := self.blocks or {}).items():
            for other in block.mean_of or []:
                if other not in blocks or blocks[other].mean_of:
                    raise ValueError(
                        f"the block of {year} is a mean of {other}, but no block with its own "
                        "curve starts in that year"
                    )
                if blocks[other].curve.least_years > 1:
                    raise ValueError(f"{year} cannot be a mean of {other}, which varies by year")


def _kind_of_scaling(value: object) -> str:
    if isinstance(value, list | tuple):
        return "ages"
    return "age" if str(value).strip()[:1].isdigit() else "word"


if TYPE_CHECKING:
    OfSex = SelectivityOfSex
    ScaledTo = Literal["peak", "mean"] | int | tuple[int, int]
else:
    OfSex = if_given(SelectivityOfSex)
    ScaledTo = either(
        _kind_of_scaling,
        word=Literal["peak", "mean"],
        age=Age,
        ages=Annotated[tuple[Age, Age], AfterValidator(ordered)],
    )


class Selectivity(SelectivityOfSex):
    """A fleet's selectivity-at-age. Each parameter of a curve is estimated unless it is given as a
    number."""

    female: OfSex | None = None
    """The selectivity of females, if the sexes have separate curves. Give `male` too."""
    male: OfSex | None = None
    """The selectivity of males, if the sexes have separate curves. Give `female` too."""
    male_multiplier: Ratio | None = None
    """A factor that multiplies male selectivity at every age. It may be estimated."""
    constant_from_age: Age | None = None
    """The age from which selectivity is constant. The default is the oldest observed age."""
    scaled_to: ScaledTo | None = None
    """Rescale each curve so that this equals 1: its `peak`, its `mean` over all ages, its value at
    one age, or its mean over the ages [first, last]. Catchability refers to the rescaled curve."""
    full_selection: FullSelection | None = None
    """A penalty that keeps selectivity near 1 at a given age."""

    @property
    def by_sex(self) -> dict[str, SelectivityOfSex]:
        """One that the sexes share is under an empty name."""
        if self.female and self.male:
            return {"female": self.female, "male": self.male}
        return {"": self}

    @property
    def curves(self) -> list[Curve]:
        return [curve for each in self.by_sex.values() for curve in each.own_curves.values()]

    @property
    def words(self) -> str:
        words = super().words
        if self.female and self.male:
            female, male = self.female.words, self.male.words
            words = f"{female} for females, and {male} for males"
            words = f"for each sex {female}" if female == male else words
        if self.constant_from_age:
            words += f", constant from age {self.constant_from_age}"
        if self.scaled_to is not None:
            words += f", scaled to {self._scaling_words}"
        if self.male_multiplier:
            words += (
                f". Male selectivity is multiplied by a factor that is {self.male_multiplier.words}"
            )
        return words

    @property
    def _scaling_words(self) -> str:
        if isinstance(self.scaled_to, tuple):
            return "a mean of one over ages {} to {}".format(*self.scaled_to)
        if isinstance(self.scaled_to, int):
            return f"one at age {self.scaled_to}"
        return f"a {self.scaled_to} of one"

    @checks()
    def _sexes_agree(self) -> None:
        if (self.female is None) != (self.male is None):
            raise ValueError("give both `female` and `male`")
        beside = self.curve.model_fields_set | {"blocks", "same_as"} & self.model_fields_set
        if self.female and (stated := [key for key in beside if getattr(self, key) is not None]):
            raise ValueError(f"each sex has its own curve. Move `{min(stated)}` there")
        for key in ("constant_from_age", "scaled_to", "full_selection"):
            if getattr(self, key) is not None and not self.curves:
                raise ValueError(f"`same_as` uses another selectivity curve. Remove `{key}`")
