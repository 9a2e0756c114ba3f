"""How a config names a table, and says how to read and shape it."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, GetJsonSchemaHandler

from assess.core.settings import Cv, File, Name, Names, Settings, TableUnit, either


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
    """A CSV, TSV or Excel file, relative to the config, or a list of files to be stacked."""
    sheet: str | None = None
    """The worksheet to read, where a workbook has several."""
    columns: dict[str, str | None] = {}
    """Maps a column's standard name to its heading in the file, or to `null` to ignore it."""
    where: dict[str, Names] = {}
    """Keep only the rows with one of these values under each heading."""
    where_not: dict[str, Names] = {}
    """Drop the rows with one of these values under any of the headings."""
    across: Across | None = None
    """What a wide table's columns stand for, such as `stratum`. A mapping also names them."""
    ignore: Names | None = None
    """Numeric columns that are not part of the data, and so should not be flagged."""
    set: dict[str, Name] = {}
    """Maps a column that is missing from the file to the value that it has in every row."""
    missing_cv: Cv | None = None
    """The CV to use for a positive value whose uncertainty is missing or zero."""
    combine: dict[str, dict[Name, Names]] = {}
    """For a column, maps each new name to the names whose rows are summed into it, or to `rest`."""
    sum_over: Names | None = None
    """The headings of the columns over which rows are summed."""
    units: TableUnit | None = None
    """The unit, such as `kg` or `thousands`. Stating it also confirms values of an unusual size."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, if the numbers could be read either way."""
    encoding: str | None = None
    """The text encoding, if it is not UTF-8, UTF-16 or Windows-1252."""

    @property
    def files(self) -> list[str]:
        return [self.file] if isinstance(self.file, str) else self.file

    @property
    def row_headings(self) -> list[str]:
        """Those by which rows are chosen or added."""
        return [*self.where, *self.where_not, *(self.sum_over or [])]


def is_file_alone(keys: dict[str, Any]) -> bool:
    """Whether a block whose shorthand is a number was written as a file's name."""
    return len(keys) == 1 and bool(re.search(r"\.[A-Za-z]{3,4}$", str(keys.get("value", ""))))


def with_file_name(reference: Any, handler: GetJsonSchemaHandler) -> Any:
    """The JSON Schema of such a block."""
    number = handler.resolve_ref_schema(reference)["anyOf"][0]
    if {"type": "string"} not in number["anyOf"]:
        number["anyOf"] = [*number["anyOf"], {"type": "string"}]
    return reference


def tables_in(setting: object, key: str = "") -> Iterator[tuple[str, TableFile]]:
    """Every table in a setting, at any depth, with its dotted key."""
    if isinstance(setting, TableFile):
        yield key, setting
    if isinstance(setting, Settings | dict):
        for name, part in dict(setting).items():
            yield from tables_in(part, f"{key}.{name}" if key else str(name))
    elif isinstance(setting, list | tuple):
        for part in setting:
            yield from tables_in(part, key)


def file_names(files: str | list[str] | None) -> list[str]:
    return [
        PurePosixPath(file).name for file in ([files] if isinstance(files, str) else files or [])
    ]
