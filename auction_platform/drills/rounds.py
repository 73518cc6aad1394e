"""A round of a drill, from its announcement to its decisions, on the server's real clock."""

from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

from django.utils import timezone

from auction_platform.drills.client import DrillError, Json, Refused, wait_for
from auction_platform.drills.figures import Award, Bond, Institution, Portfolio, Rung, fills
from auction_platform.drills.steps import Drill
from groundwork.figures import money

LONGEST_WINDOW_SECONDS = 300
# The refusals that a window gives when it ends before the drill is ready.
TOO_SLOW = ("empty_window", "proposal_outdated", "too_late")


def _in_an_hour() -> str:
    return (timezone.now() + timedelta(hours=1)).isoformat()


class Round:
    def __init__(self, drill: Drill, drafted: Json, portfolios: Sequence[Portfolio]) -> None:
        self.drill = drill
        self.id = drafted["id"]
        self.path = f"rounds/{self.id}/"
        ids = {lot["portfolio"]: lot["id"] for lot in drill.officer.rows(f"{self.path}lots/")}
        self.lot_ids = {each: ids[each.name] for each in portfolios}
        self.lots = {each: f"lots/{lot_id}/" for each, lot_id in self.lot_ids.items()}
        self.rungs: dict[Portfolio, list[Rung]] = {each: [] for each in portfolios}
        self.standing: dict[Portfolio, dict[Institution, Decimal]] = {p: {} for p in portfolios}
        self.receipts: list[Json] = []

    def accept_terms(self, *members: Institution) -> None:
        for member in members:
            self.drill.traders[member].post(f"{self.path}terms/")

    def bid(
        self, member: Institution, portfolio: Portfolio, price: Decimal, *, twice: bool = False
    ) -> None:
        """`twice` sends it again with the same key, as a system does that missed the answer."""
        key = str(uuid4())
        taken = self._send(member, portfolio, "bids/", key, price=str(price))
        verb = "bids again:" if member in self.standing[portfolio] else "bids"
        self.standing[portfolio][member] = price
        self.receipts.append(taken["receipt"])
        self.drill.say(f"  {member.name} {verb} {portfolio.quoted(price)} for {portfolio.name}.")
        if twice:
            if self._send(member, portfolio, "bids/", key, price=str(price)) != taken:
                raise DrillError("A retry with the same key got another receipt.")
            self.drill.say(f"  {member.name} retries with the same key, and gets the same receipt.")

    def ladder(self, member: Institution, bond: Bond, volumes: Mapping[str, int]) -> None:
        """`volumes` is by price. The bids go in one batch."""
        lot_id = self.lot_ids[bond]
        bids = [{"lot": lot_id, "price": price, "volume": n} for price, n in volumes.items()]
        taken = self.drill.traders[member].send(
            "POST", f"{self.path}bids/", key=str(uuid4()), json={"bids": bids}
        )
        self.receipts += [each["receipt"] for each in taken["bids"]]
        self.rungs[bond] += [Rung(member, Decimal(price), n) for price, n in volumes.items()]
        words = " and ".join(f"{volume:,} at {price}" for price, volume in volumes.items())
        self.drill.say(f"  {member.name} bids for {bond.name}: {words}.")

    def bid_under_reserve(self, member: Institution, bond: Bond, price: str, volume: int) -> None:
        self._be_refused("below_reserve", member, bond, price=price, volume=str(volume))
        self.drill.say(f"  {member.name} bids {price}, under the reserve, and is refused.")

    def withdraw(self, member: Institution, portfolio: Portfolio) -> None:
        self.receipts.append(self._send(member, portfolio, "withdrawal/", str(uuid4()))["receipt"])
        del self.standing[portfolio][member]
        self.drill.say(f"  {member.name} withdraws its bid for {portfolio.name}.")

    def bid_too_late(self, member: Institution, portfolio: Portfolio, price: Decimal) -> None:
        self._be_refused("too_late", member, portfolio, price=str(price))
        self.drill.say(f"  {member.name} bids {money(price)} after the close, and is refused.")

    def unseal(self) -> None:
        self.drill.approve(self.drill.officer.post(f"{self.path}unsealing/"))
        self.drill.receipts[self.id] = self.receipts
        self.drill.say("  Two officers unseal the bids.")

    def sell(self, portfolio: Portfolio) -> None:
        drill, lot = self.drill, self.lots[portfolio]
        best = self._advise(portfolio, "accept")[0]
        drill.approve(drill.officer.post(f"{lot}sale/", pseudonym=best["pseudonym"]))
        winner, price = max(
            self.standing[portfolio].items(), key=lambda bid: portfolio.merit(bid[1])
        )
        told = drill.traders[winner].rows(f"{self.path}lots/")
        if not any(row["won"] for row in told if row["portfolio"] == portfolio.name):
            raise DrillError(f"{winner.name} bid best for {portfolio.name}, and did not win.")
        lot_id, quoted = self.lot_ids[portfolio], portfolio.quoted(price)
        drill.awards.append(Award(portfolio, lot_id, winner, 1, portfolio.cash(price)))
        drill.say(f"  On the DMG's advice, {portfolio.name} goes to {winner.name}: {quoted}.")

    def award(self, bond: Bond) -> None:
        drill, lot = self.drill, self.lots[bond]
        self._advise(bond, "accept")
        drill.approve(drill.officer.post(f"{lot}awards/", next_round_at=_in_an_hour()))
        won = fills(self.rungs[bond], drill.unsold(bond), drill.methods.get(bond, ""))
        for member in dict.fromkeys(rung.member for rung in won):
            own = [rung for rung in won if rung.member == member]
            volume = sum(rung.volume for rung in own)
            amount = Decimal(sum(bond.cash(rung.price, rung.volume) for rung in own))
            drill.awards.append(Award(bond, self.lot_ids[bond], member, volume, amount))
            drill.say(f"  {member.name} wins {volume:,} of {bond.name} for {money(amount)}.")
        if unsold := drill.unsold(bond):
            drill.say(f"  {bond.name} is partly sold: {unsold:,} is left.")

    def fail(self, portfolio: Portfolio, reason: str) -> None:
        drill, lot = self.drill, self.lots[portfolio]
        self._advise(portfolio, "fail", reason)
        again = _in_an_hour()
        drill.approve(drill.officer.post(f"{lot}failure/", next_round_at=again, reason=reason))
        drill.say(f"  On the DMG's advice, {portfolio.name} fails. {reason}")

    def _advise(self, portfolio: Portfolio, recommendation: str, comment: str = "") -> list[Json]:
        dmg, lot = self.drill.dmg, self.lots[portfolio]
        ranking = dmg.rows(f"{lot}ranking/")
        prices = [*self.standing[portfolio].values(), *(r.price for r in self.rungs[portfolio])]
        stood = sorted(prices, key=portfolio.merit, reverse=True)
        if [Decimal(row["price"]) for row in ranking] != stood:
            raise DrillError(f"The ranking of {portfolio.name} is not the bids that stood.")
        dmg.post(f"{lot}advice/", recommendation=recommendation, comment=comment)
        return ranking

    def _be_refused(self, code: str, member: Institution, portfolio: Portfolio, **bid: str) -> None:
        try:
            self._send(member, portfolio, "bids/", str(uuid4()), **bid)
        except Refused as refusal:
            if refusal.code != code:
                raise
        else:
            raise DrillError(f"A bid was taken that should have been refused as {code}.")

    def _send(
        self, member: Institution, portfolio: Portfolio, what: str, key: str, **body: str
    ) -> Json:
        trader = self.drill.traders[member]
        return trader.send("POST", self.lots[portfolio] + what, key=key, json=body)


def hold_round(
    drill: Drill,
    portfolios: Sequence[Portfolio],
    bidding: Callable[[Round], None],
    reason: str = "",
) -> Round:
    """Announce a round, let `bidding` run in its window, and return once that has closed.

    If the machine is too slow for the window, staff call the round off and hold a longer one.
    """
    while drill.window_seconds <= LONGEST_WINDOW_SECONDS:
        if round := _try_round(drill, portfolios, bidding, reason):
            wait_for(
                "the window to close",
                lambda: drill.officer.get(round.path)["phase"] == "closed",
                due_in=drill.window_seconds,
            )
            return round
        drill.window_seconds *= 2
        drill.say("The window was too short for this machine. Staff call the round off.")
    raise DrillError(f"The bids did not get through in {LONGEST_WINDOW_SECONDS} seconds.")


def _try_round(
    drill: Drill, portfolios: Sequence[Portfolio], bidding: Callable[[Round], None], reason: str
) -> Round | None:
    closes_at = timezone.now() + timedelta(seconds=drill.window_seconds)
    ids = [drill.portfolio_ids[each] for each in portfolios]
    call_off = None
    try:
        draft = drill.officer.post(
            f"{drill.case_path}rounds/",
            portfolios=ids,
            closes_at=closes_at.isoformat(),
            reason=reason,
        )
        call_off = f"proposals/{draft['proposal']['id']}/rejection/"
        drill.approve(draft["proposal"])
        round = Round(drill, draft["round"], portfolios)
        call_off = f"{round.path}cancellation/"
        names = ", ".join(each.name for each in portfolios)
        reference = draft["round"]["reference"]
        drill.say(f"Round {reference} offers {names}, for {drill.window_seconds:g} seconds.")
        bidding(round)
    except Refused as refusal:
        if refusal.code not in TOO_SLOW:
            raise
        if call_off:
            proposal = drill.officer.post(call_off, reason="The window was too short.")
            if proposal["state"] == "pending":
                drill.approve(proposal)
        return None
    return round
