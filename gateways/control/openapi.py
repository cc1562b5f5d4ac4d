"""The public routes, described in OpenAPI 3.1."""

import re
from collections.abc import Iterable
from typing import Any

import msgspec

from gateways.control.answers import Error
from gateways.control.route import Route


def describe(routes: Iterable[Route]) -> dict[str, Any]:
    public = [route for route in routes if route.is_public]
    used = [kind for route in public for kind in (route.body, route.answer)]
    kinds = [Error, *(kind for kind in used if kind and not isinstance(kind, str))]
    schemas, components = msgspec.json.schema_components(
        kinds, ref_template="#/components/schemas/{name}"
    )
    for component in components.values():
        if component.get("description") == "mypyc filler docstring":  # all that compiling leaves
            del component["description"]

    def content(kind: Any) -> dict[str, Any]:
        if isinstance(kind, str):
            return {"content": {kind: {"schema": {"type": "string"}}}}
        return {"content": {"application/json": {"schema": schemas[kinds.index(kind)]}}}

    paths: dict[str, Any] = {}
    for route in public:
        method, path = route.method.lower(), route.path
        operation = paths.setdefault(path, {})[method] = {
            "operationId": "_".join([method, *re.findall(r"\w+", path.removeprefix("/v1"))]),
            "summary": route.summary,
            "parameters": [
                {"name": name, "in": "path", "required": True, "schema": {"type": "string"}}
                for name in route.lookups
            ]
            + [{"name": e, "in": "query", "schema": {"type": "string"}} for e in route.query_names],
            "responses": {
                "200": {"description": "Done", **content(route.answer)},
                "default": {"description": "Refused", **content(Error)},
            },
        }
        if route.body:
            operation["requestBody"] = {"required": True, **content(route.body)}
    description = {
        "openapi": "3.1.0",
        "info": {
            "title": "Strikebook control API",
            "version": "1",
            "description": "Prices are decimal strings, and ids in paths are decimal.",
        },
        "security": [{}, {"token": []}],
        "paths": paths,
        "components": {
            "schemas": components,
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }
    # Python's anchors mean nothing in JSON Schema's patterns.
    text = msgspec.json.encode(description).replace(rb"\\A", b"^").replace(rb"\\Z", b"$")
    return msgspec.json.decode(text, type=dict[str, Any])
