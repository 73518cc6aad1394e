import os
from urllib.parse import urlsplit

import pytest
from django.db import connection

from auction_platform.launcher.keys import KEY_NAMES


@pytest.fixture(scope="package")
def own_site(new_site, django_db_setup):
    """Real processes on the test's database and keys, so that they serve a committed `scenario`.

    Its Redis is its own: what the test's process sends to Celery never reaches its worker. Its
    scheduler is stopped, so that nothing touches the database unasked.
    """
    database = urlsplit(os.environ["DATABASE_URL"])._replace(path=connection.settings_dict["NAME"])
    keys = {name: os.environ[name] for name in KEY_NAMES}
    with new_site(
        demo=False, DATABASE_URL=database.geturl(), MEMBER_REQUESTS_PER_SECOND="1000", **keys
    ) as site:
        site.stop("beat")
        yield site
