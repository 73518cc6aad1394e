"""The words of the table. A set of cells, each a (person, phase), says who may do what when."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from itertools import product

from tests.access import routes

PEOPLE = (
    *("anonymous", "trader", "viewer", "rival", "defaulter", "uninvited"),
    *("staff", "dmg", "unsworn_dmg", "recused_dmg", "auditor"),
)
PHASES = ("draft", "announced", "open", "closed", "unsealed", "decided", "cancelled")


def people(*names):
    return frozenset(product(names, PHASES))


def phases(*names):
    return frozenset(product(PEOPLE, names))


ANYONE = people(*PEOPLE)
SIGNED_IN = ANYONE - people("anonymous")
TRADER, RIVAL = people("trader"), people("rival")
STAFF, AUDITOR, DMG = people("staff"), people("auditor"), people("dmg")
BIDDERS_PEOPLE = people("trader", "viewer")
MEMBERS = BIDDERS_PEOPLE | people("rival", "defaulter", "uninvited")
OVERSEERS = STAFF | AUDITOR
SEATED_DMG = people("dmg", "unsworn_dmg")

DRAFT, ANNOUNCED, OPEN, CLOSED, UNSEALED, DECIDED, CANCELLED = map(phases, PHASES)
INVITED = (BIDDERS_PEOPLE | RIVAL) - DRAFT
TRADERS = (TRADER | RIVAL) - DRAFT
KNOW_THE_ROUND = OVERSEERS | INVITED | SEATED_DMG - DRAFT
SEE_PRICES = (OVERSEERS | DMG) & (UNSEALED | DECIDED)


@dataclass(frozen=True)
class Route:
    method: str
    path: str
    allowed: frozenset
    #: A body, or a function of the world that gives one.
    data: dict | Callable | None = None
    #: For a URL argument, the name of another entry in `world.arguments` to fill it from.
    using: dict = field(default_factory=dict)
    #: The answer to those allowed, if it is not 2xx or, to a page's POST, a redirect.
    status: int | None = None
    #: The secrets that those allowed must find in the answer, wherever they may see them.
    shows: tuple = ()
    #: It is a list of unrelated entries. Each is searched by itself for a name beside a price.
    journal: bool = False
    #: It has nothing to do with a round, so one phase is enough.
    timeless: bool = False

    def __str__(self):
        return f"{self.method} {self.path}"

    @property
    def is_api(self):
        return self.path.startswith("/api/")

    def first_admits(self, phase, *, among):
        """Whom it admits in `phase`, if that is the first of `among` in which it admits anyone."""
        admitted = {when for _who, when in self.allowed}
        if phase != next((when for when in among if when in admitted), None):
            return []
        return [who for who in PEOPLE if (who, phase) in self.allowed]


def send(method, allowed, *paths, **options):
    return [Route(method, path, allowed, **options) for path in paths]


def get(allowed, *paths, **options):
    return send("GET", allowed, *paths, **options)


def form(allowed, page, endpoint, data=None, *, shown=None, method="POST", **options):
    """A form's page, which opens to `shown` or else `allowed`; sending it; and its API twin."""
    return [
        *get(shown or allowed, page, **options),
        *send("POST", allowed, page, data=data, **options),
        *send(method, allowed, endpoint, data=data, **options),
    ]


def files():
    names = sorted(module.name for module in pkgutil.iter_modules(routes.__path__))
    return [import_module(f"{routes.__name__}.{name}") for name in names]


def all_routes():
    return [route for file in files() for row in getattr(file, "ROUTES", []) for route in row]
