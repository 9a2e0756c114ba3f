"""Finding which layout a data file has. Comments are unreliable, so each layout is tried."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from assess.core.errors import InputError, listed
from assess.importers.fields import Fields
from assess.importers.imported import Imported
from assess.importers.rockfish import bsai, gulf
from assess.importers.rockfish.bsai_data import BsaiData
from assess.importers.rockfish.gulf_data import GulfData

# Those that end in a field of any length come last, since they would take other layouts' too.
LAYOUTS: dict[str, Callable[[Fields], BsaiData | GulfData]] = {
    "Gulf northern, dusky and perch": partial(GulfData, has_sample_sizes=False),
    "Gulf northern with survey sample sizes": partial(GulfData, has_sample_sizes=True),
    **{name: layout.read_data for name, layout in bsai.LAYOUTS.items()},
}
LEAST_ALIKE = 3  # values that a file must share with a layout, to be compared with it


def import_rockfish(
    path: Path, control: Path, weights: Path | None = None, maturity: Path | None = None
) -> Imported:
    layout, data = _read_data(path)
    result = Imported(f"Imported from {path.name} and {control.name}.")
    if isinstance(data, GulfData):
        if weights:
            raise InputError(
                "--weights: a Gulf model's weights are in its control file. Remove this option."
            )
        if maturity is None:
            raise InputError(
                f"{path.name} is the data file of a Gulf model. Give its mat.dat with --maturity."
            )
        gulf.add_config(result, path.stem, data, Fields(control), Fields(maturity))
        return result
    if maturity:
        raise InputError(
            f"--maturity: {path.name} ({layout}) holds its own maturity data. Remove this option."
        )
    weights_file = Fields(weights) if weights else None
    bsai.add_config(result, path.stem, layout, data, Fields(control), weights_file)
    return result


def _read_data(path: Path) -> tuple[str, BsaiData | GulfData]:
    start, failures = Fields(path), []
    for layout, read in LAYOUTS.items():
        fields = start.from_start()
        try:
            data = read(fields)
        except InputError as error:
            failures.append((fields, layout, error))
            continue
        fields.raise_refusals()
        return layout, data
    fields, layout, failure = max(failures, key=lambda each: each[0].position)
    problems = [
        f"{start.shown}: this fits none of the layouts that assess knows, which are: "
        f"{listed(LAYOUTS, separator='; ')}."
    ]
    if fields.position > LEAST_ALIKE:
        problems += [f"The closest match is {layout}:", *fields.refusals, *failure.problems]
    raise InputError(*problems)
