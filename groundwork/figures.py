"""How amounts, times and names are written, wherever a person reads them."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.utils import timezone
from django.utils.translation import get_language

MINUS = "\N{MINUS SIGN}"
NO_BREAK = "\N{NO-BREAK SPACE}"


def amount(value: Decimal) -> str:
    return f"{MINUS if value < 0 else ''}{abs(value):,.2f}"


def exact(value: Decimal) -> str:
    """A price with two decimals, or up to four if it has them. This is how receipts sign it."""
    text = f"{value:z.4f}"
    return text[:-2] + text[-2:].rstrip("0")


def price(value: Decimal) -> str:
    whole, _point, fraction = exact(abs(value)).partition(".")
    return f"{MINUS if value < 0 else ''}{int(whole):,}.{fraction}"


def money(value: Decimal) -> str:
    return f"{amount(value)}{NO_BREAK}{settings.CURRENCY}"


def zone(when: datetime) -> str:
    """An offset, since abbreviations clash: CST is Shanghai and Chicago."""
    hours, minutes = (offset := f"{timezone.localtime(when):%z}")[:3], offset[3:5]
    return f"UTC{int(hours):+d}" + (f":{minutes}" if minutes != "00" else "")


def moment(when: datetime, *, precise: bool = False) -> str:
    local = timezone.localtime(when)
    fraction = f".{local.microsecond // 1000:03d}" if precise else ""
    return f"{local:%Y-%m-%d %H:%M:%S}{fraction}{NO_BREAK}{zone(when)}"


def language() -> str:
    return "zh-hans" if (get_language() or "").startswith("zh") else "en"


def local_name(name: str, name_zh: str) -> str:
    return name_zh if name_zh and language() == "zh-hans" else name


def ccp_name() -> str:
    return local_name(settings.CCP_NAME, settings.CCP_NAME_ZH)


def listing(items: Iterable[object]) -> str:
    return ("、" if language() == "zh-hans" else ", ").join(map(str, items))
