#!/usr/bin/python3
"""Print schema/environment.schema.json, which is the Environment of openapi.yaml on its own."""
import json
import pathlib
import re

import yaml

PREFIX = "#/components/schemas/"
DESCRIPTION = pathlib.Path(__file__).resolve().parents[1] / "openapi.yaml"


def schema_text() -> str:
    schemas = yaml.safe_load(DESCRIPTION.read_text())["components"]["schemas"]
    names = ["Environment"]
    for name in names:
        for used in re.findall(PREFIX + r"(\w+)", json.dumps(schemas[name])):
            if used not in names:
                names.append(used)
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema",
              "title": "An rvgd environment",
              "$comment": "Made from openapi.yaml by scripts/environment_schema.py",
              **schemas["Environment"], "$defs": {name: schemas[name] for name in names[1:]}}
    return json.dumps(schema, indent=2).replace(PREFIX, "#/$defs/")


if __name__ == "__main__":
    print(schema_text())
