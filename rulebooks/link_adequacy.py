"""The checks on bids for a linked CCP's portfolio: SHCH Default Management Guidelines, Art. 45."""

from dataclasses import dataclass
from enum import StrEnum

from rulebooks.money import Fen


class Breach(StrEnum):
    LOCKBOX = "lockbox"
    ALERT = "alert"


def special_margin_owed(*, requirement: Fen, tolerance: Fen, paid: Fen) -> Fen:
    """Art. 45(iv)1. A member's bids are valid only if this is nothing."""
    return max(requirement - tolerance - paid, 0)


@dataclass(frozen=True)
class EndOfDay:
    """The link as it would stand after the transfer (Art. 45(iv)3)."""

    exposure_requirement: Fen
    lockbox_limit: Fen
    margin_tolerance: Fen
    own_funds_left: Fen
    largest_call: Fen
    second_call: Fen

    @property
    def alert_threshold(self) -> Fen:
        """Rounded down: whole fen pass an exact half just when they pass its floor."""
        return max(self.margin_tolerance, self.own_funds_left // 2)

    @property
    def breaches(self) -> list[Breach]:
        passed = {
            Breach.LOCKBOX: self.exposure_requirement > self.lockbox_limit,
            Breach.ALERT: self.largest_call + self.second_call > self.alert_threshold,
        }
        return [breach for breach in Breach if passed[breach]]
