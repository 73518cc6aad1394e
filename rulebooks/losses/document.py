"""The `losses` file of docs/calculate.md."""

import gc
from collections.abc import Mapping
from typing import Any

from rulebooks.fields import Field
from rulebooks.losses import shch_auction, shch_pro_rata, shch_swap_connect, shfe
from rulebooks.losses.allocation import Allocation
from rulebooks.losses.lch import forexclear, rates, repoclear
from rulebooks.losses.rulebook import Rulebook

RULEBOOKS: Mapping[str, Rulebook] = {
    rulebook.name: rulebook
    for rulebook in (
        shch_auction.RULEBOOK,
        shch_pro_rata.RULEBOOK,
        shch_swap_connect.RULEBOOK,
        rates.RULEBOOK,
        forexclear.RULEBOOK,
        repoclear.RULEBOOK,
        shfe.RULEBOOK,
    )
}


def allocate_document(document: Mapping[str, Any]) -> Allocation:
    case = Field(document)
    rulebook, collecting = RULEBOOKS[case["rulebook"].choice(RULEBOOKS)], gc.isenabled()
    # The collector would go over millions of lines again and again, and they hold no cycle.
    gc.disable()
    try:
        return rulebook.allocate(case)
    finally:
        if collecting:
            gc.enable()
