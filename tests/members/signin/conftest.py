from base64 import b32decode
from time import time

import pytest
from django.test import Client
from django_otp.oath import TOTP

from members.signin import entering, second_factor
from members.signin.models import Guard
from tests.scenario import PASSWORD


def code_for(key, steps=0):
    app = TOTP(b32decode(key.replace(" ", "")))
    app.time = time() + 30 * steps
    return f"{app.token():06d}"


def is_in(client, **sent):
    return client.get("/security/", **sent).status_code == 200


class Person:
    """An account with an app."""

    def __init__(self, user):
        self.user, self.key = user, second_factor.new_key()
        self.recovery_codes = entering.enrol_first(user=user, key=self.key, code=self.code())
        Guard.objects.filter(user=user).update(last_step=-1)

    def code(self, steps=0):
        return code_for(self.key, steps)

    def send(self, client=None, **given):
        """Returns the answer, whose `client` is the browser."""
        given = {"username": self.user.username, "password": PASSWORD, **given}
        return (client or Client()).post("/sign-in/", given)


@pytest.fixture
def trader(scenario):
    return Person(scenario.traders["A"])
