from tests.access.table import ANYONE, DMG, OVERSEERS, SIGNED_IN, get, send

ROUTES = [
    get(SIGNED_IN, "/"),
    get(OVERSEERS | DMG, "/cases/<case_id>/", shows=("portfolio",)),
    get(ANYONE, "/api/v1/", "/api/v1/schema/", "/healthz/database", timeless=True),
    # No worker runs beside these tests.
    get(ANYONE, "/healthz", status=503, timeless=True),
    # It takes a token of its own, and no account will do.
    get(ANYONE, "/metrics", status=404, timeless=True),
    send("POST", ANYONE, "/language/", timeless=True),
]
