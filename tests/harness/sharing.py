"""Which tests run in the same process, so that a costly fixture is built once."""

from collections.abc import Iterator

import pytest

SITES = "sites"


def _group(item: pytest.Item) -> str:
    if item.path.parent.name == "browser" or "site" in item.fixturenames:
        return "deploy" if item.path.parent.name == "deploy" else SITES
    if "own_site" in item.fixturenames:
        return "own-site"
    return item.nodeid.partition("::")[0]


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> Iterator[None]:
    """Marks them before xdist reads the marks, and sorts them after pytest-django has."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))
    yield
    # The longest group starts first, and the other process takes the rest meanwhile.
    items.sort(key=lambda item: _group(item) != SITES)
