"""The files that `assess new` writes. Each estimator keeps its own in an `example` folder."""

import inspect
from collections.abc import Iterable
from pathlib import Path

from assess.config.locate import bundled_folder, configs_in
from assess.core.errors import InputError, suggest
from assess.estimators import registry
from assess.harvest.tiers_1_and_2.settings import Tier1
from assess.harvest.tiers_4_to_6.settings import Tier6
from assess.inputs.files import sha256
from assess.inputs.record import InputRecord
from assess.results.storage.names import file_name


def example_folders() -> dict[str, Path]:
    root = Path(inspect.getfile(registry)).parent
    offered = ((method, root / method / "example") for method in registry.ESTIMATORS)
    folders = {method: folder for method, folder in offered if folder.is_dir()}
    folders["tier6"] = Path(inspect.getfile(Tier6)).with_name("example")
    folders["tier1"] = Path(inspect.getfile(Tier1)).with_name("example")
    return folders | {"complex": folders["tier6"].with_name("complex_example")}


def example_files(name: str, method: str) -> dict[str, bytes]:
    folders = example_folders()
    if method == "stock_synthesis":
        raise InputError(
            "--method: start a Stock Synthesis stock with `assess import ss3 Report.sso`."
        )
    if method not in folders:
        raise InputError(f"--method: '{method}' is unknown. {suggest(method, folders)}")
    _check_name(name)
    config = (folders[method] / "stock.yaml").read_text(encoding="utf-8")
    config = config.replace("INPUTS/", f"../inputs/{name}/").replace("NAME", f"'{name}'")
    tables = sorted(folders[method].glob("*.csv"))
    return {f"configs/{name}.yaml": config.encode()} | {
        f"inputs/{name}/{table.name}": table.read_bytes() for table in tables
    }


def unlabelled_examples(records: dict[str, InputRecord], labels: Iterable[str]) -> list[str]:
    """The keys of the tables that are still an example's, unless a label says they are not real."""
    if any(word in label.casefold() for label in labels for word in ("made-up", "simulated")):
        return []
    tables = (table for folder in example_folders().values() for table in folder.glob("*.csv"))
    made_up = {sha256(table.read_bytes()) for table in tables}
    return [key for key, record in records.items() if record.sha256 in made_up]


def copied_files(name: str, stock: str) -> dict[str, bytes]:
    """A bundled stock's config and its inputs, with the notes of where those are from."""
    configs = configs_in(bundled_folder())
    if stock not in configs:
        raise InputError(
            f"--from: '{stock}' is not a bundled stock. {suggest(stock, sorted(configs))}"
        )
    _check_name(name)
    config = configs[stock].read_text(encoding="utf-8")
    config = config.replace(f"../inputs/{stock}/", f"../inputs/{name}/")
    inputs = sorted((bundled_folder().parent / "inputs" / stock).iterdir())
    return {f"configs/{name}.yaml": config.encode()} | {
        f"inputs/{name}/{file.name}": file.read_bytes() for file in inputs if file.is_file()
    }


def _check_name(name: str) -> None:
    if file_name(name) != name:
        raise InputError(
            f"'{name}' cannot be used as a file's name. Try a name such as {file_name(name)}."
        )
