"""The names under which a model's parts appear in its results."""

FISHERY = "fishery"


def source_of(fleet: str = "", block: int | None = None, sex: str = "") -> str:
    """As in `fixed_gear_1995_male`. A female's or a shared value has no suffix."""
    parts = (fleet, str(block or ""), "male" if sex == "male" else "")
    return "_".join(filter(None, parts))
