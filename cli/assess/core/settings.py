"""The building blocks of a config, shared by the stock, its estimator and its harvest rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self, TypeVar, cast

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    GetJsonSchemaHandler,
    Tag,
    ValidationInfo,
    model_validator,
)
from pydantic_core import PydanticCustomError, core_schema

from assess.core import limits
from assess.core.docstrings import field_docstrings
from assess.core.errors import InputError, suggest
from assess.core.names import WHOLE, nearly_same
from assess.core.units import FISH_IN, TONNES_IN, UNKNOWN, standard_unit

T = TypeVar("T")


@dataclass
class Validation:
    """What validators need from the loader, and what they leave for its messages."""

    folder: Path
    known_keys: dict[int, list[str]] = field(default_factory=dict)  # by id() of a mapping


class Settings(BaseModel):
    """A block of a config. A field's docstring is its text in the schema and the reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )
    # A block with a shorthand may be written as the value of that one key.
    shorthand: ClassVar[str | None] = None

    @classmethod
    def default(cls, **values: Any) -> Self:
        """A field's default. It is not validated, so a block that no config uses is never built."""
        return cast(Self, cls.model_construct(**values))

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, data: Any, info: ValidationInfo) -> Any:
        if isinstance(data, dict):
            if isinstance(info.context, Validation):
                info.context.known_keys[id(data)] = list(cls.model_fields)
            return data
        return {cls.shorthand: data} if cls.shorthand and not isinstance(data, cls) else data

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        reference = handler(core)
        schema = handler.resolve_ref_schema(reference)
        if "properties" in schema:
            for name, text in field_docstrings(cls).items():
                schema["properties"][name]["description"] = text
        if cls.shorthand and "properties" in schema:
            short = schema["properties"][cls.shorthand]
            long = {key: schema.pop(key) for key in list(schema) if key != "description"}
            schema["anyOf"] = [short, long]
        return reference


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("write a number here, not true or false")
    return value


def _existing_file(text: str, info: ValidationInfo) -> str:
    name = text.strip().replace("\\", "/")
    if isinstance(info.context, Validation):
        path = info.context.folder / name
        try:
            if not path.exists():
                beside = [file.name for file in path.parent.glob("*")]
                hint = suggest(path.name, beside) if beside else ""
                raise ValueError(f"there is no file '{name}' (relative to the config). {hint}")
        except OSError as error:
            raise ValueError(f"'{name}' cannot be opened: {error.strerror}") from None
    return name


def _unit_in(known: Sequence[str]) -> AfterValidator:
    def check(text: str) -> str:
        if standard_unit(text) not in known:
            raise ValueError(f"'{text}' is not a known unit. {suggest(text, known)}")
        return standard_unit(text)

    return AfterValidator(check)


def _ordered(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("write the smaller value first")
    return pair


class SpeciesName(str):
    """A name in a config. Its class tells the roster which tables' spelling it must take."""

    kind = "species"


class AreaName(str):
    kind = "area"


class GearName(str):
    kind = "gear"


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


_numeric = BeforeValidator(_refuse_truth_value)
Number = Annotated[float, Field(ge=-limits.LARGEST_NUMBER, le=limits.LARGEST_NUMBER), _numeric]
Positive = Annotated[float, Field(gt=0, le=limits.LARGEST_NUMBER), _numeric]
NonNegative = Annotated[float, Field(ge=0, le=limits.LARGEST_NUMBER), _numeric]
Share = Annotated[float, Field(gt=0, le=1), _numeric]
Rate = Annotated[float, Field(gt=0, le=5), _numeric]  # per year
Cv = Annotated[float, Field(gt=0, le=10), _numeric]
Count = Annotated[int, Field(ge=0), _numeric]
Age = Annotated[Count, Field(le=limits.AGES)]
Year = Annotated[int, Field(ge=limits.FIRST_YEAR, le=limits.LAST_YEAR), _numeric]
YearRange = Annotated[tuple[Year, Year], AfterValidator(_ordered)]
Bounds = Annotated[tuple[Number, Number], AfterValidator(_ordered)]
Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(str.strip)]
Species = Annotated[Name, AfterValidator(SpeciesName)]
Area = Annotated[Name, AfterValidator(AreaName)]
Gear = Annotated[Name, AfterValidator(GearName)]
_one_or_more = BeforeValidator(_as_list, json_schema_input_type=str | int | list[str | int])
Names = Annotated[list[Name], Field(min_length=1), _one_or_more]
Areas = Annotated[list[Area], Field(min_length=1), _one_or_more]
File = Annotated[str, Field(min_length=1), AfterValidator(_existing_file)]
TableUnit = Annotated[str, _unit_in([*TONNES_IN, *FISH_IN])]


def either(choose: Any, **kinds: Any) -> Any:
    """A union whose member `choose` picks by name, so that errors speak of that member alone."""
    members = [Annotated[kind, Tag(f"<{name}>")] for name, kind in kinds.items()]
    return Annotated[reduce(or_, members), Discriminator(lambda value: f"<{choose(value)}>")]


@dataclass(frozen=True)
class _AnyOf:
    """Gives the JSON Schema of a choice among blocks."""

    kinds: tuple[type[Settings], ...]

    def __get_pydantic_json_schema__(self, core: Any, handler: GetJsonSchemaHandler) -> Any:
        for kind in self.kinds:
            kind.model_rebuild()
        choices: list[Any] = [kind.__pydantic_core_schema__ for kind in self.kinds]
        return handler(core_schema.union_schema(choices))


def one_of(key: str, kinds: Sequence[type[Settings]]) -> Any:
    """A choice of blocks that differ in the value of `key`, such as `method`.

    It is no union, so that pydantic builds the validators of the chosen blocks alone.
    """
    by_name = {kind.model_fields[key].default: kind for kind in kinds}

    def choose(value: Any) -> Any:
        return value.get(key) if isinstance(value, dict) else getattr(value, key, None)

    def validated(value: Any, info: ValidationInfo) -> Settings:
        value = {key: value} if isinstance(value, str) else value
        name = choose(value)
        if not isinstance(name, str) or name not in by_name:
            start = f"add `{key}`." if name is None else f"'{name}' is not a known {key}."
            text = f"{start} {suggest(str(name or ''), by_name)}"
            raise PydanticCustomError("unknown_kind", "{text}", {"text": text, "key": key})
        return by_name[name].model_validate(value, context=info.context)

    return Annotated[Any, AfterValidator(validated), _AnyOf(tuple(kinds))]


def _one_or_many(value: Any) -> str:
    return "many" if isinstance(value, dict) else "one"


BySpecies = Annotated[
    Annotated[T, Tag("<one>")] | Annotated[dict[Species, T], Tag("<many>")],
    Discriminator(lambda value: f"<{_one_or_many(value)}>"),
]


def is_by_period(value: Any) -> bool:
    """Whether a value is a mapping from years. No block has a key that starts with a digit."""
    return isinstance(value, dict) and any(str(key)[:1].isdigit() for key in value)


def by_period(kind: Any) -> Any:
    """One value, or else the first year of each period and then its value."""
    return either(
        lambda value: "many" if is_by_period(value) else "one", one=kind, many=dict[Year, kind]
    )


def block_by_species(kind: type[Settings]) -> Any:
    """As BySpecies, for a block: a mapping is by species if it has none of the block's keys."""

    def choose(value: Any) -> str:
        is_many = isinstance(value, dict) and not value.keys() & kind.model_fields.keys()
        return "many" if is_many else "one"

    return either(choose, one=kind, many=dict[Species, kind])  # type: ignore[valid-type]


def for_species(setting: T | Mapping[str, T], species: str, where: str) -> T:
    """The value of a setting that is either one value or a mapping by species."""
    if not isinstance(setting, Mapping):
        return setting
    if species in setting:
        return setting[species]
    if species == WHOLE:
        raise InputError(f"{where}: the data name no species, so write one value, not a mapping.")
    alike = [name for name in setting if nearly_same(name, species)]
    hint = f" If that is '{alike[0]}', spell it as the data do." if alike else ""
    raise InputError(f"{where}: add a value for the species '{species}'.{hint}")


def _form_of(value: Any) -> str:
    if isinstance(value, dict):
        return "mapping"
    return "list" if isinstance(value, list | tuple) else "text"


if TYPE_CHECKING:
    Files = str | list[str]
    Across = str | dict[str, dict[str, str | dict[str, str]]]
else:

    def _text_or(form: str, text: Any, other: Any) -> Any:
        kinds = {"text": text, form: other}
        return either(lambda value: form if _form_of(value) == form else "text", **kinds)

    Files = _text_or("list", File, Annotated[list[File], Field(min_length=1)])
    _Headings = Annotated[
        dict[Name, _text_or("mapping", Name, dict[Name, Name])], Field(min_length=1)
    ]
    Across = _text_or(
        "mapping", Name, Annotated[dict[Name, _Headings], Field(min_length=1, max_length=1)]
    )


class TableFile(Settings):
    """A table: its path alone, or a mapping that also says how to read and shape it."""

    shorthand = "file"
    file: Files
    """A CSV, TSV or Excel file, relative to the config; or a list of them, to be stacked."""
    sheet: str | None = None
    """The worksheet to read, where a workbook has several."""
    columns: dict[str, str | None] = {}
    """Our name for a column, then its heading in the file, or `null` to ignore it."""
    where: dict[str, Names] = {}
    """Keep only the rows with one of these values under each heading."""
    where_not: dict[str, Names] = {}
    """Drop the rows with one of these values under any of the headings."""
    across: Across | None = None
    """What a wide table's other columns are, as `stratum`; or that, then each one's heading."""
    ignore: Names | None = None
    """Columns of numbers in a wide table that are no part of it."""
    set: dict[str, Name] = {}
    """A column that the file lacks, then its value in every row."""
    missing_cv: Cv | None = None
    """The CV of a value above zero whose uncertainty is missing or zero."""
    combine: dict[str, dict[Name, Names]] = {}
    """A column, then each new name with the names whose rows are added under it, or `rest`."""
    sum_over: Names | None = None
    """Headings across which rows are added."""
    units: TableUnit | None = None
    """The unit of its weights (as `kg`) or fish (as `thousands`). It also confirms odd values."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the numbers leave it in doubt."""
    encoding: str | None = None
    """The text encoding, if it is not UTF-8, UTF-16 or Windows-1252."""

    @property
    def files(self) -> list[str]:
        return [self.file] if isinstance(self.file, str) else self.file


class Units(Settings):
    """The units that results are in. Tables that state another unit are converted."""

    shorthand = "biomass"
    biomass: Annotated[str, _unit_in([*TONNES_IN, UNKNOWN])] = "t"
    """`t`, `kt`, `kg`, `lb`, `g` or `unknown`."""
    numbers: Annotated[str, _unit_in([*FISH_IN, UNKNOWN])] = "millions"
    """`fish`, `thousands`, `millions`, `billions` or `unknown`."""


class Prior(Settings):
    """A lognormal prior, with the penalty ln(x / median)² / (2 cv²). Give `mean` or `median`."""

    mean: Positive | None = None
    """The mean, on the natural scale. The median is then mean × exp(−cv²/2)."""
    median: Positive | None = None
    """The median, on the natural scale."""
    cv: Cv
    """The coefficient of variation, used as the log-scale SD."""

    @property
    def centre(self) -> float:
        """Whichever of the two is given."""
        centre = self.mean or self.median
        assert centre is not None
        return centre

    @model_validator(mode="after")
    def _has_one_centre(self) -> "Prior":
        if (self.mean is None) == (self.median is None):
            raise ValueError("give either `mean` or `median`")
        return self


class Estimable(Settings):
    """A quantity that is fixed (write the number alone), free, or under a prior."""

    shorthand = "value"
    value: Positive | None = None
    """Its fixed value, or where its estimation starts."""
    estimate: bool = False
    """Estimate it with no prior."""
    prior: Prior | None = None
    """Estimate it under this prior."""
    bounds: Annotated[tuple[Positive, Positive], AfterValidator(_ordered)] | None = None
    """Limits on the estimate. One that ends on them is held there, with a warning."""

    @property
    def known(self) -> float | None:
        """Its fixed value or its prior's centre; None if it is free."""
        if self.prior:
            return self.prior.centre
        return None if self.estimate else self.value

    @model_validator(mode="after")
    def _is_settled(self) -> "Estimable":
        if self.value is None and not (self.estimate or self.prior):
            raise ValueError(
                "write a number, `{estimate: true}` or `{prior: {mean: ..., cv: ...}}`"
            )
        if self.bounds and not (self.estimate or self.prior):
            raise ValueError("a fixed value has no `bounds`. Remove them, or add `estimate: true`")
        if self.bounds and self.bounds[0] == self.bounds[1]:
            raise ValueError("these `bounds` leave nothing to estimate. Write the number alone")
        return self
