"""One step taken through either of its two doors, a page or the API."""

import html
import re

import pytest

both_doors = pytest.mark.parametrize("door", ["page", "api"])


def submit(scenario, door, user, page, endpoint, data=None, *, method="post"):
    """Returns None if the step was taken, and else the refusal's status and words."""
    if door == "page":
        response = scenario.pages(user).post(page, data)
        if response.status_code == 302:
            return None
        words = " ".join(re.findall(r'role="alert">([^<]*)', response.text))
        return f"{response.status_code} {html.unescape(words)}"
    style = "multipart" if data and "file" in data else "json"
    response = getattr(scenario.api(user), method)(f"/api/v1{endpoint}", data, format=style)
    if response.status_code < 300:
        return None
    return f"{response.status_code} {response.json()['detail']}"
