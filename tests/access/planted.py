"""Secrets that are planted in the world, who may see each, and how to find one in an answer."""

import html
import io
import re
import unicodedata
import zipfile
from dataclasses import dataclass
from decimal import Decimal

from django.contrib.messages import get_messages

from tests.access import table
from tests.access.table import BIDDERS_PEOPLE, DECIDED, OVERSEERS, RIVAL, SEE_PRICES

# Every price, and every difference between them, has nine digits: too many to occur by chance.
VALUE = Decimal("-148263957.27")
WINNING = Decimal("-362748159.43")
LOSING = Decimal("-594837261.58")
REPLACED = Decimal("-873915426.19")
BIDDER = {"code": "QZLOSER77", "name": "Quillfeather Bank", "trader": "Quilldesk Dealingseat"}
WINNER = {"code": "QZWINNER88", "name": "Zephyrhollow Bank", "trader": "Zephyrdesk Biddingseat"}
PORTFOLIO = "Kestrelwing"

# Such as K12, which could be a pseudonym.
CELL_ADDRESS = re.compile(rb' (r|ref|sqref)="[A-Z0-9:]+"')

HAS_BIDS = table.ANYONE - table.DRAFT - table.ANNOUNCED


def _figures(*amounts):
    """The whole part under any grouping, sign or unit, so 亿 and 万 too."""
    return "|".join("[,.'’ ]?".join(str(abs(int(amount)))) for amount in amounts)


def _names(member):
    return "|".join([member["code"], member["name"].split()[0], *member["trader"].split()]).lower()


@dataclass(frozen=True)
class Secret:
    pattern: str
    allowed: frozenset


SECRETS = {
    "replaced price": Secret(
        _figures(REPLACED, REPLACED - VALUE), BIDDERS_PEOPLE & HAS_BIDS | table.AUDITOR & DECIDED
    ),
    "losing price": Secret(
        _figures(LOSING, LOSING - VALUE, LOSING - WINNING), BIDDERS_PEOPLE & HAS_BIDS | SEE_PRICES
    ),
    "winning price": Secret(_figures(WINNING, WINNING - VALUE), RIVAL & HAS_BIDS | SEE_PRICES),
    "bidder": Secret(_names(BIDDER), BIDDERS_PEOPLE | OVERSEERS),
    "winner": Secret(_names(WINNER), RIVAL | OVERSEERS),
    "portfolio": Secret(PORTFOLIO.lower(), table.KNOW_THE_ROUND | table.DMG),
    "valuation": Secret(_figures(VALUE), OVERSEERS | table.DMG | table.INVITED),
}
PRICES = {"replaced price", "losing price", "winning price"}
NAMES = {"bidder", "winner"}


def may_see(secret, cell, path=""):
    if secret == "winning price" and path.endswith("/statements/<statement_id>/"):
        return cell in (table.INVITED | SEE_PRICES) & DECIDED
    return cell in SECRETS[secret].allowed


def found_in(text):
    plain = unicodedata.normalize("NFKC", html.unescape(text)).lower()
    return {name for name, secret in SECRETS.items() if re.search(secret.pattern, plain)}


def pseudonym_in(text, pseudonyms):
    return any(re.search(rf"\b{pseudonym}\b", text) for pseudonym in pseudonyms)


def text_of(response):
    """All that an answer tells: its headers, its body unpacked, and messages for the next page."""
    parts = [response.content]
    if response.content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(response.content)) as book:
            parts = [CELL_ADDRESS.sub(b"", book.read(name)) for name in book.namelist()]
    messages = map(str, get_messages(response.wsgi_request))
    return "\n".join([str(response.headers), *messages, *(part.decode() for part in parts)])
