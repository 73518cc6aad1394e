"""Loss distribution, day by day, once the funds have run out: Rules CS4, F9 and R8."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from itertools import accumulate

from rulebooks.fields import Field
from rulebooks.losses.allocation import Distribution, DistributionDay
from rulebooks.losses.codes import Step, Tier
from rulebooks.losses.default import Account, Loss
from rulebooks.losses.inputs import Input, Kind
from rulebooks.losses.ledger import Ledger
from rulebooks.losses.rulebook import Record, only
from rulebooks.losses.steps import fill_total
from rulebooks.money import Fen, from_fen
from rulebooks.sharing import fill, split
from tables.problems import gettext_noop

CUT_OFF_DAYS = 10
MAX_DAYS = 250
TRIGGER_FUND_MULTIPLE = 2
# In pounds for Rates and in dollars for ForexClear. RepoClear has none.
TRIGGER_FLOOR = 200_000_000

FIELDS = ("daily_costs", "cut_off_days", "trigger_floor")
MEMBER_FIELDS = ("daily_payments", "trigger_amount")

CASE_INPUTS = (
    Input(
        "daily_costs",
        Kind.AMOUNTS,
        gettext_noop("Loss distribution: transfer and close-out costs on each day"),
    ),
    Input("cut_off_days", Kind.COUNT, gettext_noop("Loss distribution: days to the cut-off")),
    Input("trigger_floor", Kind.AMOUNT, gettext_noop("Loss distribution: lowest trigger amount")),
)
MEMBER_INPUTS = (
    Input("house", Kind.AMOUNTS, gettext_noop("Due to the house account on each day")),
    Input("client", Kind.AMOUNTS, gettext_noop("Due to the client account on each day")),
    Input("trigger_amount", Kind.AMOUNT, gettext_noop("Trigger amount, if changed by a vote")),
)


def arrange_member(member: Record) -> dict[str, object]:
    payments = only(member, "house", "client")
    return only(member, "trigger_amount") | ({"daily_payments": payments} if payments else {})


class Period:
    """The business days since the last call before the default, with their running totals."""

    def __init__(
        self, case: Field, members: Mapping[str, Field], funds: Mapping[str, Fen], floor: int
    ) -> None:
        costs = case.get("daily_costs", [])
        self._costs = _running_totals(costs)
        if len(self._costs) > MAX_DAYS:
            costs.refuse(f"more than {MAX_DAYS} days")
        self._cut_off = case.get("cut_off_days", CUT_OFF_DAYS).positive_integer()
        self._funds = funds
        lowest = case.get("trigger_floor", floor).balance()
        self._triggers: dict[str, Fen] = {}
        self._accounts: dict[str, dict[str, list[Fen]]] = {}
        for key, member in members.items():
            usual = max(TRIGGER_FUND_MULTIPLE * funds[key], lowest)
            voted = member.entries().get("trigger_amount")
            self._triggers[key] = voted.balance() if voted else usual
            self._accounts[key] = {}
            for account, payments in member.get("daily_payments", {}).entries().items():
                self._accounts[key][account] = _running_totals(payments)
                if len(self._accounts[key][account]) != len(self._costs):
                    payments.refuse(f"expected {len(self._costs)} days, as in daily_costs")

    def distribute(
        self, ledger: Ledger, losses: Collection[Loss], tier: Tier, step: Step
    ) -> Distribution | None:
        """Charge what members have given up by the period's last day, up to what is uncovered."""
        ledger.add(tier, 0)
        if not self._costs or not ledger.uncovered:
            return None
        resources = _available_resources(ledger, losses)
        taken: Counter[str] = Counter()
        days: list[DistributionDay] = []
        stopped_by = None
        for day, shortfall in self._shortfalls(resources):
            if any(amount > self._triggers[member] for member, amount in taken.items()):
                stopped_by = "trigger"
                break
            if days and day > days[0].day + self._cut_off:
                stopped_by = "cut_off"
                break
            if tier is Tier.GAINS_HAIRCUT:
                # Every account that has gained so far gives up the same fraction of its gain.
                weights = self._gains(day)
                changes = Counter(fill(shortfall, weights, caps=weights))
                changes.subtract(taken)
            else:
                shortfall -= taken.total()
                if shortfall <= 0:
                    continue
                weights = self._funds
                changes = Counter(split(shortfall, weights))
            taken.update(changes)
            adjustments = {key: from_fen(fen) for key, fen in sorted(changes.items()) if fen}
            total = from_fen(sum(weights.values()))
            days.append(DistributionDay(day, from_fen(shortfall), total, adjustments))
        ledger.add(tier, taken.total())
        fill_total(ledger, tier, step, taken, caps=taken)
        return Distribution(days, stopped_by)

    def _shortfalls(self, resources: Fen) -> Iterator[tuple[int, Fen]]:
        """The days, counted from 1, by which the CCP has had to pay more than its resources."""
        totals = [each for accounts in self._accounts.values() for each in accounts.values()]
        for day, due in enumerate(map(sum, zip(self._costs, *totals, strict=True)), start=1):
            if due > resources:
                yield day, due - resources

    def _gains(self, day: int) -> Mapping[str, Fen]:
        return {
            member: sum(max(totals[day - 1], 0) for totals in accounts.values())
            for member, accounts in self._accounts.items()
        }


def _available_resources(ledger: Ledger, losses: Collection[Loss]) -> Fen:
    """What has met the losses, less the gains that did, which are in the daily payments.

    While a loss is uncovered, only a client gain can be unspent.
    """
    client_gains = sum(max(-loss.amount, 0) for loss in losses if loss.account is Account.CLIENT)
    unspent_gains = min(client_gains, ledger.unspent[Tier.CLIENT_MARGIN])
    return sum(loss.amount for loss in losses) + unspent_gains - ledger.uncovered


def _running_totals(amounts: Field) -> list[Fen]:
    return list(accumulate(amount.amount() for amount in amounts.elements()))
