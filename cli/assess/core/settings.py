"""The building blocks of a config, shared by the stock, its estimator and its harvest rule."""

import ast
import inspect
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, reduce
from itertools import pairwise
from operator import or_
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar, cast, get_args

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
    field_validator,
    model_validator,
)
from pydantic_core import PydanticCustomError, core_schema

from assess.core import limits
from assess.core.errors import InputError, suggest
from assess.core.frozen import frozen
from assess.core.names import WHOLE, nearly_same, spelling
from assess.core.units import FISH_IN, TONNES_IN, UNKNOWN, standard_unit

T = TypeVar("T")


@dataclass
class Validation:
    """What validators need from the loader, and what they leave for its messages."""

    folder: Path
    known_keys: dict[int, list[str]] = field(default_factory=dict)  # by id() of a mapping


SAVED = "saved"  # the context in which a saved run's config is read
NOT_THERE = object()  # the value of a key that an alternative removes, though the base lacks it


def checks(key: str | None = None) -> Callable[[Callable[..., None]], Any]:
    """Marks a check of a block's keys against each other, or a static check of one key's value.

    A saved config skips them: it states every default, and was judged by an earlier release.
    """

    def decorator(check: Callable[..., None]) -> Any:
        def checked(value: Any, info: ValidationInfo) -> Any:
            if info.context != SAVED:
                check(value)
            return value

        return field_validator(key)(checked) if key else model_validator(mode="after")(checked)

    return decorator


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
    # Whether each key is a choice of its own, and so a step of a bridge. A prior's keys are not.
    has_many_choices: ClassVar[bool] = False
    # The keys that only say how its table is made, so that a change in them is one of data.
    reading_keys: ClassVar[tuple[str, ...]] = ()

    @classmethod
    def default(cls, **values: Any) -> Self:
        """A field's default. It is not validated, so a block that no config uses is never built."""
        return cast(Self, cls.model_construct(**values))

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, dict):
            if not cls.shorthand or isinstance(data, cls):
                return data
            data = {cls.shorthand: data}
        elif isinstance(info.context, Validation):
            known = cls.known_keys()
            in_place = [] if cls.shorthand in data else _table_keys(cls)
            info.context.known_keys[id(data)] = [*known, *in_place]
            data = {k: v for k, v in data.items() if v is not NOT_THERE or k not in known}
            data = cls.with_table_nested(data)
        elif info.context == SAVED:  # which has null for a key that was not given
            data = {k: v for k, v in data.items() if v is not None and k in cls.known_keys()}
        return cls.as_fields(data, info)

    @classmethod
    def with_table_nested(cls, keys: dict[str, Any]) -> dict[str, Any]:
        """Where the shorthand is a table, that table's keys may stand among the block's own."""
        table = {key: keys[key] for key in keys if key in _table_keys(cls)}
        if not (table and cls.shorthand) or cls.shorthand in keys:
            return keys
        return {cls.shorthand: table} | {key: keys[key] for key in keys if key not in table}

    @classmethod
    def known_keys(cls) -> list[str]:
        return list(cls.model_fields)

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        return keys

    def as_keys(self) -> dict[str, Any]:
        return dict(self)

    @classmethod
    def properties(cls, own: dict[str, Any], handler: GetJsonSchemaHandler) -> dict[str, Any]:
        """The JSON Schema of each key."""
        return own

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        reference = handler(core)
        schema = handler.resolve_ref_schema(reference)
        if "properties" in schema:
            for name, text in field_docstrings(cls).items():
                schema["properties"][name]["description"] = text
            schema["properties"] = cls.properties(schema["properties"], handler)
        if cls.shorthand and "properties" in schema:
            short = schema["properties"][cls.shorthand]
            long = {key: schema.pop(key) for key in list(schema) if key != "description"}
            schema["anyOf"] = [short, long]
        return reference


@cache
def _table_keys(block: type[Settings]) -> list[str]:
    """Those of the table that a block's shorthand names, if it names one."""
    field = block.model_fields.get(block.shorthand or "")
    kinds = [field.annotation] if field else []
    for kind in kinds:
        if getattr(kind, "shorthand", None) == "file" and kind is not None:
            return [key for key in kind.known_keys() if key not in block.known_keys()]
        kinds += get_args(kind)
    return []


def _as_number(value: Any) -> Any:
    """Python would take true for 1, and would print the sign of -0."""
    if isinstance(value, bool):
        raise ValueError("write a number here, not true or false")
    return "0" if isinstance(value, str) and re.fullmatch(r"-0\.?0*", value) else value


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


def ordered(pair: tuple[float, float]) -> tuple[float, float]:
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


def _trimmed(text: str) -> str:
    """pydantic reads a validator's signature at each use, which is slow for `str.strip` itself."""
    return text.strip()


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


_numeric = BeforeValidator(_as_number)
Number = Annotated[float, Field(ge=-limits.LARGEST_NUMBER, le=limits.LARGEST_NUMBER), _numeric]
Positive = Annotated[float, Field(gt=0, le=limits.LARGEST_NUMBER), _numeric]
NonNegative = Annotated[float, Field(ge=0, le=limits.LARGEST_NUMBER), _numeric]
Share = Annotated[float, Field(gt=0, le=1), _numeric]
Rate = Annotated[float, Field(gt=0, le=5), _numeric]  # per year
Cv = Annotated[float, Field(gt=0, le=10), _numeric]
LogSd = Annotated[Positive, Field(le=5)]
Count = Annotated[int, Field(ge=0), _numeric]
Age = Annotated[Count, Field(le=limits.AGES)]
Month = Annotated[Number, Field(ge=1, lt=13)]  # 1 is January 1, and 7.5 is mid-July
Year = Annotated[int, Field(ge=limits.FIRST_YEAR, le=limits.LAST_YEAR), _numeric]
YearRange = Annotated[tuple[Year, Year], AfterValidator(ordered)]
Bounds = Annotated[tuple[Number, Number], AfterValidator(ordered)]
Name = Annotated[str, Field(min_length=1, max_length=limits.NAME_LETTERS), AfterValidator(_trimmed)]
Species = Annotated[Name, AfterValidator(SpeciesName)]
Area = Annotated[Name, AfterValidator(AreaName)]
Gear = Annotated[Name, AfterValidator(GearName)]
_one_or_more = BeforeValidator(_as_list, json_schema_input_type=str | int | list[str | int])
Names = Annotated[list[Name], Field(min_length=1), _one_or_more]
Areas = Annotated[list[Area], Field(min_length=1), _one_or_more]
Gears = Annotated[list[Gear], Field(min_length=1), _one_or_more]
File = Annotated[str, Field(min_length=1), AfterValidator(_existing_file)]
TableUnit = Annotated[str, _unit_in([*TONNES_IN, *FISH_IN])]


def either(choose: Any, **kinds: Any) -> Any:
    """A union whose member `choose` picks by name, so that errors speak of that member alone."""
    members = [Annotated[kind, Tag(f"<{name}>")] for name, kind in kinds.items()]
    return Annotated[reduce(or_, members), Discriminator(lambda value: f"<{choose(value)}>")]


@frozen
class _AnyOf:
    """Gives the JSON Schema of a choice among blocks."""

    kinds: Callable[[], Iterable[type[Settings]]]

    def __get_pydantic_json_schema__(self, core: Any, handler: GetJsonSchemaHandler) -> Any:
        for kind in self.kinds():
            kind.model_rebuild()
        choices: list[Any] = [kind.__pydantic_core_schema__ for kind in self.kinds()]
        return handler(core_schema.union_schema(choices))


def chosen(key: str, name: object, names: Collection[str]) -> str:
    if not isinstance(name, str) or name not in names:
        start = f"add `{key}`." if name is None else f"'{name}' is not a known {key}."
        text = f"{start} {suggest(str(name or ''), names)}"
        raise PydanticCustomError("unknown_kind", "{text}", {"text": text, "key": key})
    return name


def one_of(key: str, names: Collection[str], class_of: Callable[[str], type[Settings]]) -> Any:
    """A choice of blocks that differ in the value of `key`, such as `method`.

    It is no union, so that pydantic builds the validators of the chosen blocks alone.
    """

    def choose(value: Any) -> Any:
        return value.get(key) if isinstance(value, dict) else getattr(value, key, None)

    def validated(value: Any, info: ValidationInfo) -> Settings:
        value = {key: value} if isinstance(value, str) else value
        name = chosen(key, choose(value), names)
        return class_of(name).model_validate(value, context=info.context)

    return Annotated[Any, AfterValidator(validated), _AnyOf(lambda: map(class_of, names))]


def if_given(kind: type[Settings]) -> Any:
    """A large block that few configs have. Its validator is built only for those."""

    def validated(value: Any, info: ValidationInfo) -> Settings:
        return kind.model_validate(value, context=info.context)

    return Annotated[Any, AfterValidator(validated), _AnyOf(lambda: [kind])]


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


def under_species(by_species: Mapping[str, T], species: str) -> T | None:
    """A saved config may spell a species otherwise than the rows do."""
    return {spelling(name): value for name, value in by_species.items()}.get(spelling(species))


def of_species(setting: T | Mapping[str, T], species: str) -> T | None:
    return under_species(setting, species) if isinstance(setting, Mapping) else setting


class Units(Settings):
    """The units that results are in. Tables that state another unit are converted."""

    shorthand = "biomass"
    biomass: Annotated[str, _unit_in([*TONNES_IN, UNKNOWN])] = "t"
    """The unit of biomass and catch: `t`, `kt`, `kg`, `lb`, `g` or `unknown`."""
    numbers: Annotated[str, _unit_in([*FISH_IN, UNKNOWN])] = "millions"
    """The unit of numbers of fish: `fish`, `thousands`, `millions`, `billions` or `unknown`."""


def field_docstrings(kind: type) -> dict[str, str]:
    """Read from the source, and so only when a schema is wanted. Inherited fields are included."""
    found = {}
    for each in reversed(kind.__mro__):
        if not each.__module__.startswith("assess."):
            continue
        definition = ast.parse(inspect.getsource(each)).body[0]
        assert isinstance(definition, ast.ClassDef)
        for statement, following in pairwise([*definition.body, None]):
            if isinstance(statement, ast.AnnAssign):
                text = ""
                if isinstance(following, ast.Expr) and isinstance(following.value, ast.Constant):
                    text = inspect.cleandoc(str(following.value.value))
                found[ast.unparse(statement.target)] = text
    return {name: text for name, text in found.items() if text}


def complete(kind: type[T]) -> type[T]:
    """A registry's class, which must have all its methods: the chapter needs its passage."""
    if lacking := getattr(kind, "__abstractmethods__", None):
        raise TypeError(f"{kind.__name__} cannot be registered without `{min(lacking)}`")
    return kind
