"""After the rounds: payment and transfer, a winner's default, and what no auction sold."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from auction_platform.drills.client import DrillError, Json, Refused, wait_for
from auction_platform.drills.figures import Award, Bond, Collateral, Institution, Portfolio
from auction_platform.drills.rounds import LONGEST_WINDOW_SECONDS
from auction_platform.drills.steps import Drill
from groundwork.figures import money


def _notice_of(drill: Drill, award: Award) -> Json:
    """As its winner reads it."""
    notices = drill.traders[award.member].rows("award-notices/")
    own = [notice for notice in notices if notice["lot"] == award.lot_id]
    if [(each["volume"], Decimal(each["amount"])) for each in own] != [
        (award.volume, award.amount)
    ]:
        raise DrillError(f"{award.member.name} has no notice of what it should have won.")
    return own[0]


def settle(drill: Drill) -> None:
    """Whoever pays, the winner performs first."""
    for award in drill.awards:
        notice = _notice_of(drill, award)
        path, amount = f"award-notices/{notice['id']}/", abs(award.amount)
        steps = [("payment/", {"amount": str(amount)}), ("transfer/", {})]
        for step, values in steps if award.amount > 0 else reversed(steps):
            notice = drill.officer.post(path + step, reference="DRILL", **values)
        if notice["state"] != "settled":
            raise DrillError(f"Award {notice['reference']} is not settled.")
        payer = award.member.name if award.amount > 0 else "The CCP"
        drill.say(f"{payer} pays {money(amount)}, and {award.portfolio.name} is transferred.")


def fail_to_pay(drill: Drill, member: Institution) -> None:
    (award,) = (each for each in drill.awards if each.member == member)
    path = f"award-notices/{_notice_of(drill, award)['id']}/"
    seconds = _bring_deadline_forward(drill, path)
    wait_for("the deadline", lambda: drill.officer.get(path)["state"] == "overdue", due_in=seconds)
    drill.approve(drill.officer.post(f"{path}default/", reason="No payment has arrived."))
    drill.awards.remove(award)
    drill.say(f"{member.name} does not pay in time. It is flagged, and loses its award.")


def _bring_deadline_forward(drill: Drill, path: str) -> int:
    """A drill cannot wait for the next business day. A slow machine needs more seconds."""
    seconds = 2
    while seconds <= LONGEST_WINDOW_SECONDS:
        deadline, proposal = (timezone.now() + timedelta(seconds=seconds)).isoformat(), None
        try:
            proposal = drill.officer.post(f"{path}deadline/", deadline=deadline, reason="A drill.")
            drill.approve(proposal)
        except Refused as refusal:
            if refusal.code not in ("time_passed", "proposal_outdated"):
                raise
            if proposal:
                drill.officer.post(f"proposals/{proposal['id']}/rejection/", reason="Too soon.")
            seconds *= 2
        else:
            return seconds
    raise DrillError("The payment deadline could not be moved.")


def close_out(drill: Drill, portfolio: Portfolio, price: Decimal) -> None:
    """Terminate what a round left unsold or, if it is a bond, settle it in cash."""
    terms = {"price": str(price), "reason": "No further round is likely to sell it."}
    drill.approve(drill.officer.post(f"{drill.path_of(portfolio)}termination/", **terms))
    drill.close_outs[portfolio] = portfolio.cash(price, drill.unsold(portfolio))
    how = "settled in cash" if isinstance(portfolio, Bond) else "terminated"
    drill.say(f"What is left of {portfolio.name} is {how} at {portfolio.quoted(price)}.")


def give_back(drill: Drill, bond: Collateral) -> None:
    path = drill.path_of(bond)
    drill.approve(drill.officer.post(f"{path}collateral-return/", reason="The losses are covered."))
    if drill.officer.get(path)["status"] != "returned":
        raise DrillError(f"{bond.name} was not returned.")
    drill.say(f"{bond.name} is not needed, and goes back to the defaulter.")
