"""The API reference page."""

from typing import Any

from chalicelib.api.http import Request
from chalicelib.api.v1 import openapi


def page(request: Request) -> dict[str, object]:
    described = openapi.description()
    by_api: dict[str, list[dict[str, Any]]] = {tag["name"]: [] for tag in described["tags"]}
    for path, operations in described["paths"].items():
        for method, operation in operations.items():
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            by_api[operation["tags"][0]].append(
                {
                    **operation,
                    "method": method.upper(),
                    "path": path,
                    "query": [p["name"] for p in operation["parameters"] if p["in"] == "query"],
                    "fields": list(body.get("schema", {}).get("properties", ())),
                }
            )
    return {"apis": [{**tag, "operations": by_api[tag["name"]]} for tag in described["tags"]]}
