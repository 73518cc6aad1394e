"""Events met one at a time from what remains, as the Rates and ForexClear annexes have it."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from rulebooks.fields import CCP, DEFAULTER
from rulebooks.losses.allocation import Allocation, Line
from rulebooks.losses.classes import Classes, classify, pay_in_turn
from rulebooks.losses.codes import BidderClass, Step, Tier
from rulebooks.losses.default import MARGIN_OF, Account, Auction, Loss
from rulebooks.losses.lch import VERSION
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.steps import pay
from rulebooks.money import Fen, from_fen
from rulebooks.sharing import fill


@dataclass(frozen=True)
class ProRata:
    """A group of members pays by what each has left in a tier. With no group, all do."""

    tier: Tier
    step: Step
    group: str | None = None


@dataclass(frozen=True)
class Pool:
    """The classes of bidder pay in turn from their auction incentive pools."""

    tier: Tier
    steps: Mapping[BidderClass, Step]


@dataclass(frozen=True)
class Refund:
    """Gains give back what some tiers paid, either for auctions or for the other events."""

    step: Step
    tiers: tuple[Tier, ...]
    for_auctions: bool


Order = Sequence[ProRata | Pool]


@dataclass(frozen=True)
class Event:
    """`order` is how members meet it if it is a loss, and `refunds` how they share a gain."""

    loss: Loss
    order: Order
    refunds: Sequence[Refund]
    auction: Auction | None = None
    ratios: Mapping[str, Fraction] = field(default_factory=dict)


class Waterfall:
    def __init__(
        self,
        events: Sequence[Event],
        first_tiers: Mapping[Tier, Fen],
        contributions: Mapping[Tier, Mapping[str, Fen]],
        groups: Mapping[str, Collection[str]],
    ) -> None:
        totals = {tier: sum(amounts.values()) for tier, amounts in contributions.items()}
        self.ledger = Ledger([event.loss for event in events], {**first_tiers, **totals})
        self._left = {tier: dict(amounts) for tier, amounts in contributions.items()}
        self._groups = groups
        self._classes: dict[str, Classes] = {}
        self._pools: dict[Tier, dict[str, dict[str, Fen]]] = {}
        self._reimbursements: list[Line] = []
        self._remaining: dict[tuple[str | None, Step], Mapping[str, Fen]] = {}
        self._shaped_by_bids: set[Tier] = set()
        for place, event in enumerate(events):
            self._meet(event)
            if event.loss.amount < 0:
                self._share_gain(event, events[:place])
                # A client gain can restore contributions while a house loss is still uncovered,
                # and they are then liable again (Rates 2.10(b), ForexClear 2.7(b)).
                for earlier in events[:place]:
                    if self.ledger.open[earlier.loss.id]:
                        self._meet(earlier)

    def close(self, rulebook: str) -> Allocation:
        return replace(
            self.ledger.close(rulebook, VERSION),
            classes=self._classes,
            first_pools=self._pools,
            reimbursements=tuple(self._reimbursements),
            remaining=self._remaining,
        )

    def _meet(self, event: Event) -> None:
        ledger, key = self.ledger, event.loss.id
        if event.loss.account is Account.CLIENT:
            pay(ledger, Tier.CLIENT_MARGIN, Step.LCH_MARGIN, DEFAULTER, key)
        pay(ledger, Tier.HOUSE_MARGIN, Step.LCH_MARGIN, DEFAULTER, key)
        pay(ledger, Tier.DEFAULTER_FUND, Step.LCH_DEFAULTER_FUND, DEFAULTER, key)
        pay(ledger, Tier.CCP_FIRST_TRANCHE, Step.LCH_CAPPED_AMOUNT, CCP, key)
        for turn in event.order:
            if isinstance(turn, Pool):
                self._take_pools(event, turn)
            elif ledger.open[key]:
                left = self._left[turn.tier]
                if turn.group:
                    left = {member: left[member] for member in self._groups[turn.group]}
                if turn.tier not in self._shaped_by_bids and any(left.values()):
                    self._remaining.setdefault((key, turn.step), dict(left))
                self._charge(turn.tier, turn.step, key, fill(ledger.open[key], left, caps=left))

    def _take_pools(self, event: Event, turn: Pool) -> None:
        assert event.auction
        key, left = event.loss.id, self._left[turn.tier]
        pools = dict.fromkeys(left, 0)
        for member, ratio in event.ratios.items():
            pools[member] = left[member] * ratio.numerator // ratio.denominator
        classes = classify(event.auction, stakes=pools)
        offered = self._pools.setdefault(turn.tier, {})
        before = offered.get(key, {})
        offered[key] = {member: pool + before.get(member, 0) for member, pool in pools.items()}
        self._classes.setdefault(key, classes)
        if 0 < self.ledger.open[key] < sum(pools.values()):
            self._shaped_by_bids.add(turn.tier)
        for bidder_class, payments in pay_in_turn(self.ledger.open[key], classes, pools):
            self._charge(turn.tier, turn.steps[bidder_class], key, payments)

    def _share_gain(self, event: Event, earlier: Sequence[Event]) -> None:
        """Rates 2.10, ForexClear 2.7. What is not needed stays with the account's margin."""
        gain, margin = -event.loss.amount, MARGIN_OF[event.loss.account]
        self.ledger.add(margin, gain)
        if event.loss.account is Account.CLIENT:
            # Rule 15(a): clients' money never meets a house loss.
            earlier = [each for each in earlier if each.loss.account is Account.CLIENT]
        for each in earlier:
            if gain and self.ledger.open[key := each.loss.id]:
                gain -= pay(self.ledger, margin, Step.LCH_MARGIN, DEFAULTER, key, at_most=gain)
        for refund in event.refunds:
            keys = [each.loss.id for each in earlier if bool(each.auction) == refund.for_auctions]
            if gain:
                gain -= self._refund(event, refund, gain, keys)

    def _refund(self, event: Event, refund: Refund, gain: Fen, keys: Sequence[str]) -> Fen:
        """The gain takes the place of members' charges, each member's latest first."""
        places: dict[str | None, int] = {key: place for place, key in enumerate(keys)}
        charges = [
            (keys[places[key]], tier, step, payments)
            for tier in refund.tiers
            for (key, step), payments in self.ledger.paid[tier].items()
            if key in places and any(payments.values())
        ]
        charges.sort(key=lambda charge: places[charge[0]])
        paid: Counter[str] = Counter()
        for *_, payments in charges:
            paid.update(payments)
        dues = fill(gain, paid, caps=paid)
        given: dict[Tier, Counter[str]] = {tier: Counter() for tier in refund.tiers}
        for key, tier, step, payments in reversed(charges):
            back = {each: min(amount, dues.get(each, 0)) for each, amount in payments.items()}
            dues = {each: due - back.get(each, 0) for each, due in dues.items()}
            given[tier].update(back)
            self._charge(tier, step, key, {each: -amount for each, amount in back.items()})
            in_their_place = {DEFAULTER: sum(back.values())}
            self.ledger.charge(MARGIN_OF[event.loss.account], refund.step, key, in_their_place)
        self._reimbursements += [
            Line(tier, member, event.loss.id, refund.step, from_fen(amount))
            for tier, amounts in given.items()
            for member, amount in sorted(amounts.items())
            if amount
        ]
        return min(gain, paid.total())

    def _charge(self, tier: Tier, step: Step, key: str, payments: Mapping[str, Fen]) -> None:
        self.ledger.charge(tier, step, key, payments)
        for member, amount in payments.items():
            self._left[tier][member] -= amount
