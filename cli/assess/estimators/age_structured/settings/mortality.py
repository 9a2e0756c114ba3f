"""The config of natural mortality, which may differ by age and sex."""

from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from pydantic import Field, GetJsonSchemaHandler, ValidationInfo

from assess.core.settings import Age, if_given
from assess.core.table_file import TableFile, is_file_alone, with_file_name
from assess.core.varying import Varying
from assess.core.words import joined
from assess.estimators.age_structured.sources import source_of

if TYPE_CHECKING:
    AnyVarying = Varying
else:
    AnyVarying = if_given(Varying)


class Rate(NamedTuple):
    """One of the values that make up a sex's natural mortality."""

    source: str
    setting: Varying
    from_age: int
    key: str  # within `natural_mortality`


class MortalityOfSex(Varying):
    """The natural mortality of one sex, as one value or a value for each range of ages."""

    from_age: Annotated[dict[Age, AnyVarying], Field(min_length=1)] | None = None
    """Age-specific natural mortality. Give the first age of each range and then its value, as in
    `{1: 0.3, 4: 0.2}`."""

    def rates(self, sex: str) -> list[Rate]:
        """From the youngest."""
        if not self.from_age:
            return [Rate(source_of(sex=sex), self, 0, sex)]
        return [
            Rate(source_of(f"age_{age}", sex=sex), each, age, f"{sex}.from_age.{age}".lstrip("."))
            for age, each in sorted(self.from_age.items())
        ]

    @property
    def words(self) -> str:
        if not self.from_age:
            return super().words
        return joined(f"{each.words} from age {age}" for age, each in sorted(self.from_age.items()))

    def ways(self) -> list[str]:
        """The keys that are given in place of one value."""
        return ["from_age"] if self.from_age else []

    def check_value(self) -> None:
        ways = self.ways()
        others = [key for key in Varying.model_fields if getattr(self, key)]
        if ways and (beside := [*ways[1:], *others]):
            raise ValueError(f"`{ways[0]}` takes the place of `{beside[0]}`. Remove one of them")
        if not ways:
            super().check_value()


if TYPE_CHECKING:
    OfSex = MortalityOfSex
else:
    OfSex = if_given(MortalityOfSex)


class Mortality(MortalityOfSex):
    """Natural mortality (M), per year. Give one value for all fish, values by age or by sex, or a
    table."""

    female: OfSex | None = None
    """The natural mortality of females. Give `male` too."""
    male: OfSex | None = None
    """The natural mortality of males. Give `female` too."""
    table: TableFile | None = None
    """A table with a `natural_mortality` column, by any of `age`, `sex` and `year`. The file name
    may be written alone."""
    multiplier: AnyVarying | None = None
    """A factor that multiplies every value in `table`, and may be estimated. By default, it is
    fixed at 1."""

    @classmethod
    def as_fields(cls, keys: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        if is_file_alone(keys):
            return {"table": keys["value"]}
        return super().as_fields(keys, info)

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        return with_file_name(super().__get_pydantic_json_schema__(core, handler), handler)

    def of_sex(self, sex: int) -> list[Rate]:
        """Empty where it comes from a table."""
        if self.female and self.male:
            return self.male.rates("male") if sex else self.female.rates("female")
        return [] if self.table else self.rates("")

    @property
    def words(self) -> str:
        if self.female and self.male:
            return f"{self.female.words} for females, and {self.male.words} for males"
        if self.table:
            times = (
                f", times a multiplier that is {self.multiplier.words}" if self.multiplier else ""
            )
            return f"given by a table{times}"
        return super().words

    def ways(self) -> list[str]:
        return [key for key in ("table", "female", "from_age") if getattr(self, key)]

    def check_value(self) -> None:
        if (self.female is None) != (self.male is None):
            raise ValueError("give both `female` and `male`")
        if self.multiplier and not self.table:
            raise ValueError("`multiplier` needs a `table`")
        super().check_value()
