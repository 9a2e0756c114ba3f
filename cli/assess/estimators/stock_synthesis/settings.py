"""The config of a Stock Synthesis run."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from assess.core.settings import Age, File, Month, Name, NonNegative, YearRange, checks, either
from assess.core.words import Paragraph, said
from assess.estimators.settings import Circumstances, EstimatorSettings, check_gear_shares
from assess.estimators.stock_synthesis.file_names import compositions_beside
from assess.results.traits import Has

if TYPE_CHECKING:
    FleetShares = list[float] | dict[str, float]
    FileOrNone = str | Literal[False]
else:
    FleetShares = either(
        lambda value: "named" if isinstance(value, dict) else "listed",
        listed=list[NonNegative],
        named=dict[Name, NonNegative],
    )
    FileOrNone = either(
        lambda value: "none" if value is False else "file", none=Literal[False], file=File
    )

_OF_LAST_YEAR = ("recruitment_years", "spawning_month", "maturity", "total_biomass")


class StockSynthesis(EstimatorSettings):
    """The results of Stock Synthesis, read on every run. Nothing is fitted."""

    title = "Stock Synthesis"
    gives = Has.INDICES | Has.LIKELIHOOD | Has.AGES | Has.GIVEN_FIT
    gives_forecast = True
    is_given = True
    is_by_species = False
    method: Literal["stock_synthesis"] = "stock_synthesis"
    report: File
    """The run's Report.sso, which may be gzipped."""
    comp_report: FileOrNone | None = None
    """The run's CompReport.sso, or false for none. The default is the one beside the report."""
    basis: Literal["last_year", "forecast"] = "last_year"
    """Whether Tier 3 uses the terminal year's biology, as spm does, or the run's benchmarks and
    forecast.
    """
    first_age: Age | None = None
    """The youngest age in the total biomass, and under `basis: last_year` the recruitment age."""
    recruitment_years: YearRange | None = None
    """The first and last year of the recruitments that reference points and projections use. The
    default starts with the 1977 year class.
    """
    spawning_month: Month | None = None
    """The spawning month for projections, in place of the run's own. 1 is the start of January."""
    maturity: Literal["model", "length"] = "model"
    """Whether projections use the run's spawning output, or maturity-at-length times weight."""
    total_biomass: Literal["model", "spm"] = "model"
    """Whether projected total biomass uses the run's weights at age, or follows spm in giving males
    the fishery's weights.
    """
    gear_shares: FleetShares | None = None
    """Each fishery's share of F, in the run's order or by name, in place of the run's own."""
    recent_f_years: YearRange | None = None
    """The first and last year of the mean F for the recent-F projection scenario. The default is
    the run's last five years.
    """
    spawning_unit: Annotated[Name, Field(pattern=r"^[^{}$\\]*$")] | None = None
    """The unit of a spawning output that is not a weight, such as `billions of eggs`."""

    def files(self) -> list[str]:
        return [self.report, self.comp_report] if self.comp_report else [self.report]

    def optional_files(self) -> list[str]:
        return compositions_beside(self.report) if self.comp_report is None else []

    @checks("gear_shares")
    @staticmethod
    def _shares_sum_to_one(shares: FleetShares | None) -> None:
        if shares is not None:
            check_gear_shares(shares.values() if isinstance(shares, dict) else shares)

    @checks()
    def _keys_suit_the_basis(self) -> None:
        for key in _OF_LAST_YEAR:
            is_changed = getattr(self, key) != type(self).model_fields[key].default
            if is_changed and self.basis == "forecast":
                raise ValueError(f"`basis: forecast` uses the run's own values, so remove `{key}`")

    @property
    def has_random_recruits(self) -> bool:
        return self.basis != "forecast"

    def passage(self, run: Circumstances) -> Iterator[Paragraph]:
        yield said(
            "The model was fitted in Stock Synthesis, and its estimates are reported as that "
            "program wrote them."
        )
        if run.is_projected and self.basis == "last_year":
            yield said("Reference points and projections use the biology of the model's last year.")

    def notes(self, run: Circumstances) -> Iterator[str]:
        if run.is_projected and self.basis == "forecast":
            yield (
                "Reference points use the biology of the run's benchmarks. Projections use the "
                "biology of its forecast, and its unfished recruitment in every year."
            )
        if run.is_projected:
            own = "Total biomass uses the model's weights at age at the start of the year."
            yield self.biomass_note or own

    @property
    def biomass_note(self) -> str:
        if self.total_biomass == "model":
            return ""
        return (
            "Projected total biomass is on the basis of the spm program, with males at the "
            "fishery's weights. Past biomass has the model's weights at the start of the year."
        )
