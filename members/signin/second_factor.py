"""Codes from an authenticator app (RFC 6238), and recovery codes for when it is lost."""

import hashlib
import re
import secrets
import unicodedata
from base64 import b32decode, b32encode
from urllib.parse import quote, urlencode

import segno
from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django_otp.oath import TOTP

from groundwork import clock
from groundwork.phrases import Phrase
from groundwork.refusals import Invalid
from members import cipher
from members.models import User
from members.signin import lockout
from members.signin.models import Guard
from oversight import audit

RECOVERY_CODES = 10

ENROLLED = Phrase("factor.enrolled", gettext_noop("Set up an authenticator app."))
RECOVERED = Phrase("factor.recovered", gettext_noop("Used a recovery code. Left: %(left)s."))


def is_exempt(user: User) -> bool:
    return settings.DEMO_MODE and user.is_demo


def new_key() -> str:
    return b32encode(secrets.token_bytes(20)).decode()


def in_fours(text: str, joint: str) -> str:
    return joint.join(re.findall("....", text))


def qr_code(user: User, key: str) -> str:
    """As a data address."""
    label = quote(f"{settings.CCP_NAME}:{user.username}")
    query = urlencode({"secret": key, "issuer": settings.CCP_NAME}, quote_via=quote)
    return segno.make_qr(f"otpauth://totp/{label}?{query}").svg_data_uri(scale=4, light="#fff")


def _plain(code: str) -> str:
    """A Chinese keyboard may give full-width digits."""
    return re.sub(r"[\s-]", "", unicodedata.normalize("NFKC", code)).upper()


def _digest(code: str) -> str:
    # A fast hash is enough: a recovery code is 80 random bits.
    return hashlib.sha256(_plain(code).encode()).hexdigest()


def _step_of(code: str, key: str, *, after: int) -> int | None:
    """The half-minute that the code belongs to: this one or a neighbour, and not a spent one."""
    if not re.fullmatch("[0-9]{6}", code := _plain(code)):
        return None
    app = TOTP(b32decode(key))
    app.time = clock.now().timestamp()
    return app.t() if app.verify(int(code), tolerance=1, min_t=after + 1) else None


def enrol(guard: Guard, *, key: str, code: str) -> list[str]:
    """Returns the recovery codes, which cannot be shown again."""
    if (step := _step_of(code, key, after=-1)) is None:
        message = _("This is not the app's current code. Check the key, and your phone's clock.")
        raise Invalid("wrong_code", message, field="code")
    codes = [in_fours(new_key()[:16], "-") for _each in range(RECOVERY_CODES)]
    guard.encrypted_key, guard.last_step = cipher.encrypt(key), step
    guard.recovery_digests = [_digest(each) for each in codes]
    guard.save()
    audit.record(ENROLLED(), actor=guard.user)
    return codes


def spend(guard: Guard, code: str) -> bool:
    """Whether the code is good. A recovery code cannot be guessed, so it passes the lock too."""
    key = None if lockout.bars_codes(guard) else cipher.decrypt(guard.encrypted_key)
    if (digest := _digest(code)) in guard.recovery_digests:
        guard.recovery_digests.remove(digest)
        audit.record(RECOVERED(left=len(guard.recovery_digests)), actor=guard.user)
    elif key and (step := _step_of(code, key, after=guard.last_step)) is not None:
        guard.last_step = step
    else:
        lockout.count_wrong_code(guard)
        return False
    guard.wrong_codes = 0
    guard.save()
    return True
