"""The fields of the SARA form that no run can give. Each key is its field's name, in lower case."""

from typing import Annotated, Literal

from pydantic import Field

from assess.core.settings import Count, Name, Settings, Year, checks

Level = Annotated[Count, Field(le=5)]
Month = Literal["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


class Sara(Settings):
    """Your entries for `sara.dat`. The keys from `stock` to `ecosystem_linkage` are required."""

    stock: Name | None = None
    """The stock's code in the archive, such as `POP`."""
    stock_name: Name | None = None
    """The stock's name in the Species Information System."""
    region: Name | None = None
    """The management region, such as `GOA` or `BSAI`."""
    asmt_type: Name | None = None
    """The type of assessment, such as `Operational`."""
    asmt_month: Month | None = None
    """The month of the Council's final review."""
    asmt_model_category: Annotated[Count, Field(ge=1, le=6)] | None = None
    """The model's category, from 1, for data-limited, to 6, for statistical catch-at-age."""
    asmt_model: Name | None = None
    """The kind of model, such as `SS: Stock Synthesis`."""
    model_version: Name | None = None
    """The accepted model's number, such as `20.1`, or `NA`."""
    lead_lab: Name | None = None
    """The lead laboratory, such as `AFSC`."""
    poc_email: Name | None = None
    """The e-mail address of the point of contact."""
    review_result: Name | None = None
    """The result of the review, such as `Full acceptance` or `Not Reviewed`."""
    catch_input_data: Level | None = None
    """The level of the catch data, from 0 to 5."""
    abundance_input_data: Level | None = None
    """The level of the abundance data, from 0 to 5."""
    biological_input_data: Level | None = None
    """The level of the life history data, from 0 to 5."""
    sizeage_comp_input_data: Level | None = None
    """The level of the size and age compositions, from 0 to 5."""
    ecosystem_linkage: Level | None = None
    """The level of the model's links to the ecosystem, from 0 to 5."""
    surveydesc: Name | None = None
    """The name of the main survey. It is required if the stock has an estimator."""
    tier: Literal["1a", "1b", "2a", "2b", "3a", "3b", "4", "5", "6"] | None = None
    """The tier to report for a complex. It is required if the members' rules differ."""
    complex: bool | None = None
    """Whether the stock is a complex. The default is whether the run has several species."""
    ensemble: bool = False
    """Whether the advice combines several models."""
    last_data_year: Year | None = None
    """The terminal year of the data. The default is the assessment year."""
    f_limit_basis: Name | None = None
    """Your description of the basis of F_LIMIT, which replaces the default text."""
    f_msy_basis: Name | None = None
    """Your description of the basis of F_MSY, which replaces the default text."""
    stocknotes: str | None = None
    """Your notes, which follow the run's sentences on status."""

    @checks("poc_email")
    @staticmethod
    def _is_an_address(address: str | None) -> None:
        if address is not None and "@" not in address.strip("@"):
            raise ValueError("the form needs an e-mail address here, and not a name")
