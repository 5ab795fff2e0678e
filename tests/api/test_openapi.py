from openapi_spec_validator import validate

from chalicelib import wiring


def test_the_description_is_valid_and_has_every_route(station):
    described = station.client().ok("GET", "/api/v1/openapi.json")
    validate(described)
    operations = {(m.upper(), path) for path, ops in described["paths"].items() for m in ops}
    routes = {(route.method, route.path.replace("+}", "}")) for route in wiring.load().routes}
    assert operations == routes - {("GET", "/"), ("GET", "/{proxy}")}
    body = described["paths"]["/api/channels/{channel_id}/queue"]["patch"]["requestBody"]
    assert "insertAt" in body["content"]["application/json"]["schema"]["properties"]
    page = station.client().get("/reference").text
    assert all(f"<code>{path}</code>" in page for _, path in operations)
