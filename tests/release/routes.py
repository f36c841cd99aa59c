"""Facts about HTTP routes. A path parameter is written {}, since no client sends its name."""

import json
import re
import warnings

from fastapi.openapi.utils import get_openapi
from fastapi.routing import RouteContext, iter_route_contexts

# Fields that a route reads without declaring them, as (required, optional). Nothing can discover
# these, so test_hand_read.py holds each of them. A field that stops being declared joins both.
_MOVE = (
    ["form seq", "form move"],
    ["form article", "form section", "form decision_ms", "form hidden_ms", "form device"],
)
HAND_READ = {
    "GET /games/{}": ([], ["query section"]),
    "POST /games/{}/moves": _MOVE,
    "GET /s/{}/games/{}": ([], ["query section"]),
    "POST /s/{}/games/{}/moves": _MOVE,
    "POST /s/{}/consent": (["form agree", "form key", "form version"], []),
    "POST /s/{}/step": (["form step"], []),
}


class _Described(RouteContext):
    include_in_schema = True


def route_facts(app):
    routes = list(iter_route_contexts(app.routes))
    for route in routes:
        for method in route.methods or ["MOUNT"]:
            yield _route(method, route.path_format)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Duplicate Operation ID")
        with_pages = get_openapi(
            title="All", version="0", routes=[_Described(**vars(route)) for route in routes]
        )
    for route, path, operation in _operations(with_pages):
        yield from _request(route, path, operation, with_pages)
    published = app.openapi()
    for route, _, operation in _operations(published):
        yield f"{route} | in the OpenAPI description"
        for status, reply in operation["responses"].items():
            yield (subject := f"{route} | reply {status}")
            yield from (f"{subject} | header {name}" for name in reply.get("headers", ()))
            for media_type, content in reply.get("content", {}).items():
                yield f"{subject} | as {media_type}"
                yield from _json(f"{subject} $", content.get("schema", {}), published, "always has")


def hand_read_facts():
    for route, (required, optional) in HAND_READ.items():
        yield from (f"http {route} | {field}" for field in required + optional)
        yield from (f"http {route} | requires {field}" for field in required)


def _route(method, path):
    return f"http {method.upper()} {re.sub('{.*?}', '{}', path)}"


def _operations(description):
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            yield _route(method, path), path, operation


def _request(route, path, operation, description):
    in_path = re.findall("{(.*?)}", path)
    for each in operation.get("parameters", ()):
        name, schema = each["name"], each.get("schema", {})
        if each["in"] == "path":
            yield from _choices(f"{route} | path {in_path.index(name) + 1}", schema, description)
        else:
            yield from _field(route, f"{each['in']} {name}", each["required"], schema, description)
    body = operation.get("requestBody", {})
    for media_type, content in body.get("content", {}).items():
        if media_type == "application/json":
            if body.get("required"):
                yield f"{route} | requires body"
            yield from _json(f"{route} | body $", content["schema"], description, "requires")
            continue
        for form in _alternatives(content["schema"], description):
            for name, schema in form.get("properties", {}).items():
                required = name in form.get("required", ())
                yield from _field(route, f"form {name}", required, schema, description)


def _field(route, field, required, schema, description):
    yield f"{route} | {field}"
    if required:
        yield f"{route} | requires {field}"
    yield from _choices(f"{route} | {field}", schema, description)


def _choices(subject, schema, description):
    for each in _alternatives(schema, description):
        for value in [each["const"]] if "const" in each else each.get("enum", ()):
            yield f"{subject} | one of {json.dumps(value)}"


def _json(subject, schema, description, required_means, inside=()):
    """A required field is a demand in a request, and a promise in a reply."""
    yield subject
    yield from _choices(subject, schema, description)
    for each in _alternatives(schema, description):
        if "type" in each:
            yield f"{subject} | type {each['type']}"
        yield from (f"{subject} | {required_means} {name}" for name in each.get("required", ()))
        parts = {f".{name}": part for name, part in each.get("properties", {}).items()}
        parts |= {"[]": each.get("items"), ".*": each.get("additionalProperties")}
        for step, part in parts.items():
            if isinstance(part, dict) and each not in inside:
                yield from _json(subject + step, part, description, required_means, (*inside, each))


def _alternatives(schema, description):
    if "$ref" in schema:
        schema = description["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
    options = schema.get("anyOf") or schema.get("oneOf")
    if not options:
        return [schema]
    return [each for option in options for each in _alternatives(option, description)]
