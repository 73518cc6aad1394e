"""What Art. 12 makes of a ledger."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy, gettext_noop

from cases.models import ZERO
from groundwork.phrases import Phrase, Sentence
from proceedings.porting.client_list import AMOUNTS
from proceedings.porting.models import Client
from rulebooks import porting_margin
from rulebooks.money import from_fen, to_fen
from rulebooks.porting_margin import Basis

MOST_NAMED = 20

BASES = {
    Basis.LEDGER: gettext_lazy("its balance in the ledger"),
    Basis.LARGER: gettext_lazy("the larger of its balance and its lower requirement"),
    Basis.REQUIREMENT: gettext_lazy("the lower of its two requirements"),
}
OTHER_SUM = Phrase(
    "porting.ledger_other_sum",
    gettext_noop(
        "The ledger adds up to %(sum)s, but the client margin account holds %(balance)s "
        "(Art. 12(i))."
    ),
)
UNCOVERED = {
    False: Phrase(
        "porting.ledger_under_requirement",
        gettext_noop(
            "Non-defaulting clients whose balance is under their requirement (Art. 12(ii)): "
            "%(count)s, starting with %(codes)s."
        ),
    ),
    True: Phrase(
        "porting.ledger_under_lower_requirement",
        gettext_noop(
            "Defaulting clients whose balance is under both their requirements (Art. 12(iii)): "
            "%(count)s, starting with %(codes)s."
        ),
    ),
}


class Margins:
    """`of` has the margin in each client's name, by its code. `shortfall` is the account's."""

    def __init__(self, balance: Decimal, clients: Sequence[Client]) -> None:
        figures = [
            porting_margin.Client(
                each.code, each.defaulting, *(to_fen(getattr(each, name), name) for name in AMOUNTS)
            )
            for each in clients
        ]
        result = porting_margin.port_margin(to_fen(balance, "balance"), figures)
        held = {code: from_fen(fen) for code, fen in porting_margin.held_back(figures).items()}
        self.of = {**result.transfers, **held}
        self.basis, self.rule, self.shortfall = result.basis, BASES[result.basis], result.shortfall

        self.breaches: list[Sentence] = []
        if (total := sum((each.ledger for each in clients), ZERO)) != balance:
            self.breaches.append(OTHER_SUM(sum=total, balance=balance))
        for defaulting, phrase in UNCOVERED.items():
            if codes := [c.id for c in figures if c.defaulting == defaulting and not c.is_covered]:
                self.breaches.append(phrase(count=len(codes), codes=codes[:MOST_NAMED]))
