"""Finding a stock's config: by its path, in ./configs, or among the bundled stocks."""

from pathlib import Path

from assess.core.errors import InputError, suggest

SUFFIXES = (".yaml", ".yml")


def bundled_folder() -> Path:
    """A wheel holds the bundled stocks in the package, and a checkout at its top level."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "bundled" / "configs"
    return packaged if packaged.is_dir() else package.parents[1] / "configs"


def configs_in(folder: Path) -> dict[str, Path]:
    files = sorted(folder.iterdir()) if folder.is_dir() else []
    return {file.stem: file for file in reversed(files) if file.suffix.lower() in SUFFIXES}


def local_stocks() -> dict[str, Path]:
    return dict(sorted(configs_in(Path("configs")).items()))


def known_stocks() -> dict[str, Path]:
    return dict(sorted((configs_in(bundled_folder()) | local_stocks()).items()))


def locate(stock: str | Path) -> Path:
    path = Path(stock)
    try:
        for candidate in (path, path / "stock.yaml"):
            if candidate.is_file():
                return candidate
        beside = configs_in(path.parent)
    except (OSError, ValueError):
        beside = {}
    known = known_stocks()
    if str(stock) in known:
        return known[str(stock)]
    if path.suffix.lower() in SUFFIXES or len(path.parts) > 1:
        names = [str(file) for file in beside.values()] or list(known)
        raise InputError(f"There is no config file '{stock}'. {suggest(str(stock), names)}")
    raise InputError(f"There is no stock '{stock}'. {suggest(str(stock), known)}")


def stock_id(path: Path) -> str:
    """The name of a stock's output folder. A file called stock.yaml takes its folder's name."""
    return path.resolve().parent.name if path.stem == "stock" else path.stem
