"""axe finds nothing serious on any page of the table, and none breaks the security policy.

Django draws the pages first, since it cannot run beside Playwright. Chromium is then given each.
"""

import copy
import logging
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.contrib.staticfiles import finders
from django.db import transaction
from django.http import HttpResponse
from django.test.signals import template_rendered

from tests.access.table import all_routes
from tests.access.visiting import Body, Visitor
from tests.access.world import World

PHASES = ("decided", "open", "unsealed", "closed", "draft")
ROLES = ("trader", "staff", "dmg", "auditor")
# The pages whose parts come and go with the reader's role and the phase.
VARYING = ("/", "/cases/<case_id>/", "/rounds/<round_id>/", "/lots/<lot_id>/")
STRICT = {
    **dict.fromkeys(("default-src", "connect-src", "form-action"), "'self'"),
    **dict.fromkeys(("base-uri", "frame-ancestors", "object-src"), "'none'"),
    "img-src": "'self' data:",
}
SITE = "http://localhost"
POLICY = "Content-Security-Policy"
EMPTY_FORM = Body(b"", "application/x-www-form-urlencoded")
SPOILED = '<html lang="en"><title>Spoiled</title><input><p style="color: red">'
RUN = """async () => {
    const found = await axe.run({resultTypes: ["violations"], preload: false});
    return found.violations
        .filter(rule => ["serious", "critical"].includes(rule.impact))
        .map(rule => `${rule.id}: ${rule.nodes.slice(0, 3).map(node => node.html.slice(0, 150))}`);
}"""


def draw(visitor, person, route, **sent):
    names = set()

    def note(template, **_):
        names.add(template.name)

    template_rendered.connect(note)
    try:
        return visitor.visit(person, route, **sent), names
    finally:
        template_rendered.disconnect(note)


def visits(phase):
    """Each is a route, a person, and whether it is the one visit that the page is sure to get."""
    for route in all_routes():
        if route.is_api or not route.path.endswith("/"):
            continue
        first = route.first_admits(phase, among=PHASES)[:1]
        if route.method == "GET" or (route.data and not route.status):
            yield from ((route, person, route.method == "GET") for person in first)
        if route.path in VARYING and phase in PHASES[:3]:
            yield from ((route, who, False) for who in ROLES if (who, phase) in route.allowed)


@pytest.fixture
def pages(scenario, caplog):
    """Each page once, and again for each role, phase or refused form that brings a new template."""
    caplog.set_level(logging.ERROR, "django.request")
    drawn, seen = {}, set()
    for phase in PHASES:
        if not (planned := list(visits(phase))):
            continue
        with transaction.atomic():
            visitor = Visitor(World(copy.deepcopy(scenario)).reach(phase))
            for route, person, always in planned:
                response, names = draw(visitor, person, route, body=EMPTY_FORM)
                if b"<html" in response.content[:200] and (always or names - seen):
                    drawn[f"{route} as {person} when {phase}"] = response
                    seen |= names
            transaction.set_rollback(True)
    return drawn


def violations(browser, pages, policy):
    """One window is written over for each page, so that axe is loaded only once."""
    page, found, breaches = browser.new_context().new_page(), [], []

    def answer(route):
        path = urlsplit(route.request.url).path
        if path.startswith("/static/") and not path.endswith("live.js"):
            route.fulfill(path=finders.find(path.removeprefix("/static/")))
        else:
            kind = "text/javascript" if path.endswith(".js") else "text/html"
            route.fulfill(body="", content_type=kind, headers={POLICY: policy})

    page.route("**/*", answer)
    page.on("console", lambda message: breaches.append(message.text))
    page.add_init_script(AXE_SCRIPT)
    page.goto(SITE)
    for name, response in pages.items():
        page.set_content(response.text)
        faults = page.evaluate(RUN) + [text for text in breaches if "Security Policy" in text]
        found += [f"{name}: {fault}" for fault in faults]
        breaches.clear()
    return found


@pytest.mark.thorough
def test_no_page_has_a_serious_fault(pages, browser):
    assert len(pages) > 80
    [policy] = {response[POLICY] for response in pages.values()}
    assert dict(rule.split(" ", 1) for rule in policy.split("; ")) == STRICT
    found = violations(browser, {**pages, "spoiled": HttpResponse(SPOILED)}, policy)
    planted = [fault for fault in found if fault.startswith("spoiled")]
    assert found == planted, "\n".join(found)
    assert "Content Security Policy" in str(planted)
    assert "label: <input>" in str(planted)
