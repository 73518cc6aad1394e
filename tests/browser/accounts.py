"""Accounts for a site without the demo, opened with a password already set."""

from base64 import b32decode

from django_otp.oath import TOTP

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


class Authenticator:
    """A person's app, and the recovery codes that they keep for when its code is spent."""

    def __init__(self, key):
        self.app = TOTP(b32decode(key.replace(" ", "")))
        self.spent = None
        self.recovery_codes = []

    def next_code(self):
        if (code := f"{self.app.token():06d}") == self.spent:
            return self.recovery_codes.pop()
        self.spent = code
        return code
