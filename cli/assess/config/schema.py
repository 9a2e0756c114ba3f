"""The JSON Schema of a config file, for editors."""

from typing import Any

from assess.config.settings import RunSettings


def json_schema() -> dict[str, Any]:
    schema: dict[str, Any] = _loosened(RunSettings.model_json_schema())
    _allow_tables_in_place(schema["$defs"])
    schema["properties"]["alternatives"] = {
        "type": "object",
        "additionalProperties": {"type": "object"},
        "description": "Named sets of changes to this config, chosen with `--model`.",
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema


def _allow_tables_in_place(blocks: dict[str, Any]) -> None:
    """A block whose shorthand is a table may have that table's keys beside its own."""
    table = blocks["TableFile"]["anyOf"][-1]
    for block in blocks.values():
        if "anyOf" in block and "/TableFile" in str(short := block["anyOf"][0]):
            own = block["anyOf"][-1]["properties"]
            others = {key: each for key, each in own.items() if each != short}
            block["anyOf"].insert(1, table | {"properties": table["properties"] | others})


def _loosened(node: Any) -> Any:
    """Our unions are told apart by code, so to a schema their members may overlap."""
    if isinstance(node, list):
        return [_loosened(item) for item in node]
    if isinstance(node, dict):
        return {"anyOf" if key == "oneOf" else key: _loosened(value) for key, value in node.items()}
    return node
