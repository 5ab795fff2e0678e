"""An OpenAPI description of every API, made from the route table and the handlers."""

import inspect
import re
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import msgspec

from chalicelib import __version__, lazy, settings
from chalicelib.api.http import Request, Route
from chalicelib.api.http.routing import ROUTES
from chalicelib.station.accounts import Right

# Each API's prefix, the longest first, with its name and how a caller signs in to it.
APIS = {
    "/api/v1": ("Stationhouse", "What the other five lack.", ["session"]),
    "/api": ("Blastoise", "Rooms, the library and playlists.", ["session"]),
    "/studio/api": ("NextUp", "The studio.", ["bearer", "session"]),
    "/weekly": ("NtR", "The weekly show.", ["bearer", "session"]),
    "/podcasts": ("Teal", "Programs and feeds.", ["tealKey", "session"]),
    "/social": ("Openwhyd", "The community.", ["whydSession", "session"]),
}
WHO = {
    Right.PUBLIC: "Needs no account, though it may ask for a credential of its own.",
    Right.LISTEN: "For listeners, guests included unless they are turned off.",
    Right.MEMBER: "For members.",
    Right.UPLOAD: "For those who may upload.",
    Right.CONTROL: "For those who may control the room.",
    Right.CREATE_PROGRAM: "For those who may create programs.",
    Right.STAFF: "For staff.",
    Right.AIR: "For DJs and music directors.",
    Right.REVIEW: "For reviewers and music directors.",
    Right.DIRECT_MUSIC: "For music directors.",
    Right.TRAFFIC: "For traffic log admins.",
    Right.COORDINATE: "For volunteer coordinators.",
    Right.ADMIN: "For admins.",
}
_SCHEMES = {
    "session": {"type": "apiKey", "in": "cookie", "name": "blastoise_session"},
    "bearer": {"type": "http", "scheme": "bearer"},
    "tealKey": {"type": "apiKey", "in": "header", "name": "teal-api-key"},
    "whydSession": {"type": "apiKey", "in": "cookie", "name": "whydSid"},
}


def show(request: Request) -> object:
    """This description, as OpenAPI 3.1."""
    return {**description(), "servers": [{"url": settings.current().base_url or "/"}]}


@cache
def description() -> dict[str, Any]:
    paths: dict[str, dict[str, Any]] = {}
    for route in sorted(ROUTES, key=lambda route: route.path):
        if prefix := next((p for p in APIS if f"{route.path}/".startswith(f"{p}/")), None):
            operations = paths.setdefault(route.path.replace("+}", "}"), {})
            operations[route.method.lower()] = _operation(route, prefix)
    return {
        "openapi": "3.1.0",
        "info": {"title": "Stationhouse", "version": __version__},
        "tags": [{"name": name, "description": about} for name, about, _ in APIS.values()],
        "paths": paths,
        "components": {"securitySchemes": _SCHEMES},
    }


def _operation(route: Route, prefix: str) -> dict[str, Any]:
    handler = lazy.resolve(f"{route.door.package}.{route.handler}")
    api, _, schemes = APIS[prefix]
    source = inspect.getsource(handler)
    summary, _, more = (inspect.getdoc(handler) or "").partition("\n\n")
    in_path = re.findall(r"\{(\w+)", route.path)
    in_query = dict.fromkeys(re.findall(r'request\.(?:arg|number)\("([^"]+)"', source))
    text = {"type": "string"}
    operation: dict[str, Any] = {
        "tags": [api],
        "summary": " ".join(summary.split()),
        "description": f"{' '.join(more.split())} {WHO[route.right]}".strip(),
        "parameters": [
            *({"name": name, "in": "path", "required": True, "schema": text} for name in in_path),
            *({"name": name, "in": "query", "schema": text} for name in in_query),
        ],
        "security": [{scheme: []} for scheme in schemes],
        "responses": {"default": {"description": f"The reply or refusal, in {api}'s shape."}},
    }
    if route.right in {Right.PUBLIC, Right.LISTEN}:
        operation["security"].append({})
    if route.method != "GET" and (schema := _body_schema(handler, source)):
        operation["requestBody"] = {"content": {"application/json": {"schema": schema}}}
    return operation


def _body_schema(handler: Callable[..., object], source: str) -> dict[str, Any] | None:
    """The type that the handler gives to `request.parse`, with its definitions written in place."""
    parsed = re.search(r"request\.parse\(([\w.]+)\)", source)
    if parsed is None:
        return None
    shape: Any = sys.modules[handler.__module__]
    for name in parsed[1].split("."):
        shape = getattr(shape, name, None)
    if not (isinstance(shape, type) and issubclass(shape, msgspec.Struct)):
        return None
    schema = msgspec.json.schema(shape)
    definitions = schema.pop("$defs")

    def in_place(node: Any) -> Any:
        if isinstance(node, list):
            return [in_place(item) for item in node]
        if not isinstance(node, dict):
            return node
        if "$ref" in node:
            return in_place(definitions[node["$ref"].rpartition("/")[2]])
        return {key: in_place(value) for key, value in node.items()}

    return dict(in_place(schema))
