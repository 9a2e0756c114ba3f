"""`assess growth`."""

from pathlib import Path
from typing import Annotated

from assess.commands.options import NoReport, argument, option
from assess.core import limits
from assess.core.errors import InputError, suggest
from assess.core.units import CM_IN, TONNES_IN, length_unit, standard_unit


def growth(
    specimens: Annotated[
        Path, argument("SPECIMENS", "A table of each fish's age, length and weight.")
    ],
    lengths: Annotated[
        Path | None, option("FILE", "The length frequencies of all the measured fish.")
    ] = None,
    readings: Annotated[
        Path | None,
        option("FILE", "A table of read_age and test_age for fish that were aged twice."),
    ] = None,
    ages: Annotated[
        str | None, option("A,B", "The model's youngest and oldest ages, for the config.")
    ] = None,
    where: Annotated[
        list[str] | None,
        option("COLUMN=VALUE", "Keep only these rows, in each file that has the column."),
    ] = None,
    length_in: Annotated[
        str | None,
        option(
            "UNIT", "The unit of length, if no heading gives it: mm, cm, m or in.", "--length-unit"
        ),
    ] = None,
    weight_in: Annotated[
        str | None,
        option("UNIT", "The unit of weight, if no heading gives it: g, kg or lb.", "--weight-unit"),
    ] = None,
    out: Annotated[
        Path | None, option("DIR", "Write here, rather than in outputs/growth/SPECIMENS.")
    ] = None,
    no_report: NoReport = False,
) -> None:
    """Fit growth, weight-at-length and aging error to specimen data."""
    from assess.commands import terminal
    from assess.cycle import outputs
    from assess.cycle.failures import naming_earlier_outputs
    from assess.growth.results import Request, fit_growth
    from assess.results.attachments import CONFIG_BLOCKS
    from assess.results.storage.names import file_name

    if length_in and not length_unit(length_in):
        raise InputError(f"--length-unit: '{length_in}' is unknown. {suggest(length_in, CM_IN)}")
    if weight_in and standard_unit(weight_in) not in TONNES_IN:
        raise InputError(
            f"--weight-unit: '{weight_in}' is unknown. {suggest(weight_in, TONNES_IN)}"
        )
    request = Request(
        specimens,
        lengths,
        readings,
        _ages(ages) if ages else None,
        tuple(map(_filter, where or [])),
        length_in and length_unit(length_in),
        weight_in and standard_unit(weight_in),
    )
    folder = out or outputs.ROOT / "growth" / file_name(specimens.stem)
    outputs.refuse_advice_folder(folder)
    with naming_earlier_outputs(folder):
        results = fit_growth(request)

    def show() -> None:
        terminal.print_summary(results)
        terminal.print_text(results.attachments[CONFIG_BLOCKS].decode())

    terminal.print_warnings(outputs.save(results, folder, not no_report, show))
    terminal.print_written(folder, to_open=["report.html"])


def _ages(text: str) -> tuple[int, int]:
    try:
        youngest, oldest = map(int, text.split(","))
    except ValueError:
        youngest = oldest = 0
    if not 0 <= youngest < oldest <= limits.AGES:
        raise InputError(f"--ages: '{text}' is not a youngest and an oldest age, such as 3,40.")
    return youngest, oldest


def _filter(text: str) -> tuple[str, str]:
    heading, _, value = map(str.strip, text.partition("="))
    if not (heading and value):
        raise InputError(f"--where: '{text}' is not a heading and a value, such as sex=2.")
    return heading, value
