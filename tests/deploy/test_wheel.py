"""The wheel, in an environment of its own that borrows only the dependencies."""

import os
import sys
import sysconfig
import venv
import zipfile

import pytest

from auction_platform.launcher.project import ROOT
from tests.deploy.installation import call

VISIT = """
import auction_platform
from django.test import Client

client = Client(headers={"Host": "localhost", "Accept-Language": "zh-hans"})
print(auction_platform.__file__, client.get("/static/site.css").status_code)
print(client.get("/sign-in/").text)
"""


@pytest.mark.thorough
def test_the_wheel_has_every_file_and_serves_pages_away_from_the_checkout(tmp_path, site):
    pip, home = [sys.executable, "-m", "pip", "--quiet"], tmp_path / "environment"
    outside = {name: value for name, value in site.environment.items() if name != "PYTHONPATH"}
    call([*pip, "wheel", "--no-deps", f"--wheel-dir={tmp_path}", ROOT], os.environ)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name.removeprefix("auction_platform/installed/") for name in archive.namelist()}
    packages = {path.parent.name for path in ROOT.glob("*/__init__.py")} - {"tests", "bench"}
    assert not {
        str(path.relative_to(ROOT))
        for folder in (*packages, "templates", "static", "locale")
        for path in (ROOT / folder).rglob("*.*")
        if path.suffix != ".pyc" and not path.name.startswith(".")
    }.difference(shipped)

    venv.create(home, symlinks=True)
    call([*pip, f"--python={home}", "install", "--no-deps", "--no-compile", wheel], outside)
    [libraries] = home.glob("lib/*/site-packages")
    (libraries / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    seen = call([home / "bin/auction-platform", "manage", "shell", "-v0", "-c", VISIT], outside)
    assert seen.stdout.startswith(f"{libraries}/auction_platform/__init__.py 200\n")
    assert "登录" in seen.stdout
