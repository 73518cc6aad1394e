import re

from django.core.management import call_command

from tests.access.table import all_routes


def test_the_document_is_valid_and_draws_no_warning(tmp_path):
    file = tmp_path / "schema.yaml"
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", file)
    assert "operationId: place_bid" in file.read_text()


def test_anyone_can_read_it_and_it_has_every_operation(client):
    paths = client.get("/api/v1/schema/?format=json").json()["paths"]
    described = {f"{method.upper()} {path}" for path in paths for method in paths[path]}
    listed = {re.sub(r"<(\w+)>", r"{\1}", str(route)) for route in all_routes() if route.is_api}
    assert described == listed - {"GET /api/v1/", "GET /api/v1/schema/"}
