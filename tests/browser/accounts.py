"""Accounts for a site without the demo. No page opens them."""

PASSWORD = "a password for tests"

SCRIPT = """
from members.accounts import open_account
from members.models import Member

for username, values in {accounts!r}.items():
    if code := values.pop("member", None):
        values["member"] = Member.objects.get(code=code)
    email = username + "@test.invalid"
    open_account(actor=None, username=username, email=email, password={password!r}, **values)
"""


def open_accounts(site, **accounts):
    """Each username with its `role`, `name`, and `employer` or the code of its `member`."""
    site.manage("shell", "-c", SCRIPT.format(accounts=accounts, password=PASSWORD))
