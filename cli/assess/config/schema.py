"""The JSON Schema of a config file, for editors."""

from typing import Any

from assess.config.settings import RunSettings


def json_schema() -> dict[str, Any]:
    schema: dict[str, Any] = _loosened(RunSettings.model_json_schema())
    schema["properties"]["alternatives"] = {
        "type": "object",
        "additionalProperties": {"type": "object"},
        "description": "Named sets of changes to this config, chosen with `--model`.",
    }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema


def _loosened(node: Any) -> Any:
    """Our unions are told apart by code, so to a schema their members may overlap."""
    if isinstance(node, list):
        return [_loosened(item) for item in node]
    if isinstance(node, dict):
        return {"anyOf" if key == "oneOf" else key: _loosened(value) for key, value in node.items()}
    return node
