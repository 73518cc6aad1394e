import runpy

import pytest
from django.test import Client

from auction_platform.settings import accounts


@pytest.mark.parametrize(
    ("origin", "status"), [("https://ccp.example", 302), ("https://other.example", 403)]
)
def test_forms_are_taken_from_the_sites_own_https_origin(db, settings, monkeypatch, origin, status):
    monkeypatch.setenv("SITE_URL", "https://ccp.example/")
    configured = runpy.run_path(accounts.__file__)
    for name in ("CSRF_TRUSTED_ORIGINS", "CSRF_COOKIE_SECURE"):
        setattr(settings, name, configured[name])
    browser = Client(enforce_csrf_checks=True)
    cookie = browser.get("/sign-in/").cookies["csrftoken"]
    assert cookie["secure"]
    assert configured["SESSION_COOKIE_SECURE"]
    form = {"language": "en", "csrfmiddlewaretoken": cookie.value}
    assert browser.post("/language/", form, headers={"Origin": origin}).status_code == status
