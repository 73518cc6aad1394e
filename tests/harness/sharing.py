"""Which tests run in the same process, so that a costly fixture is built once."""

import pytest

SITES = "sites"


def _group(item: pytest.Item) -> str:
    if item.path.parent.name == "browser" or "site" in item.fixturenames:
        return "deploy" if item.path.parent.name == "deploy" else SITES
    if "own_site" in item.fixturenames:
        return "own-site"
    return item.nodeid.partition("::")[0]


# Before xdist's own, which reads the marks.
@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_group(item)))
    # The longest group starts first, and the other process takes the rest meanwhile.
    items.sort(key=lambda item: _group(item) != SITES)
