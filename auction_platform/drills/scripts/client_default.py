"""A client defaults. Its clearing member turns down one result, and agrees to the next."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from auction_platform.demo.books import swap_file
from auction_platform.drills.accounts import token_for_new_account
from auction_platform.drills.books import read_proofs
from auction_platform.drills.checks import Faults, faults_in_proofs
from auction_platform.drills.client import Caller, DrillError, Json, Refused
from auction_platform.drills.figures import Institution, Portfolio, loss_of
from auction_platform.drills.figures import millions as m
from auction_platform.drills.forms import file_form
from auction_platform.drills.rounds import Round, hold_round
from auction_platform.drills.settlement import settle
from auction_platform.drills.steps import Drill
from groundwork.calendar import business_days_after
from groundwork.figures import money
from groundwork.roles import Role

CLIENT = "Soap Bubble Fund"
APPLICANT = Institution("HEDGEHOG", "Hedgehog Bank", m("9"))
BUCKLE = Institution("BUCKLE", "Brass Buckle Bank", m("7"))
FERN = Institution("FERN", "Fern Frond Securities", m("6"))
SWAPS = Portfolio("Client-swaps", "client", m("-18"), m("-24.5"), m("1.8"), costs=m("0.1"))
CONTACT = {"contact_name": "Operations desk", "contact_phone": "+86 21 0000 0000"}


def first_bids(round: Round) -> None:
    round.accept_terms(BUCKLE, FERN)
    round.bid(BUCKLE, SWAPS, m("-29"))


def second_bids(round: Round) -> None:
    round.bid(BUCKLE, SWAPS, m("-26"))
    round.bid(FERN, SWAPS, m("-25.25"))


def play(drill: Drill) -> Faults:
    drill.add_service("CLIENTS", "Swaps cleared for clients", product="irs")
    drill.admit(APPLICANT, BUCKLE, FERN)
    own = {"member_id": drill.member_ids[APPLICANT]}
    chief = Caller(
        drill.http, token_for_new_account(drill.name, Role.CHIEF_OPERATOR, "Chief", **own)
    )
    _give_notice(drill, chief)
    drill.load(SWAPS, swap_file(seed=7, swaps=5, value=SWAPS.value, risk=SWAPS.risk))

    first, _result = _auction(drill, chief, first_bids)
    chief.post(f"{first.lots[SWAPS]}result/", agrees=False)
    drill.say(f"  {APPLICANT.name} disagrees.")
    try:
        first.sell(SWAPS)
    except Refused as refusal:
        if refusal.code != "not_agreed":
            raise
    else:
        raise DrillError("A lot was sold though the applicant disagreed.")
    first.fail(SWAPS, "The applicant disagrees with the result.")

    second, result = _auction(drill, chief, second_bids)
    chief.post(f"{second.lots[SWAPS]}result/", agrees=True, result=result["key"])
    drill.say(f"  {APPLICANT.name} agrees.")
    second.sell(SWAPS)
    settle(drill)

    loss = Decimal(chief.get(f"assisted-cases/{drill.case['id']}/")["loss"])
    drill.say(f"{APPLICANT.name} is told of its loss: {money(loss)}.")
    own_loss = loss_of({}, drill.proceeds)
    return {
        "The applicant's loss is the one that the drill worked out": (
            [] if loss == own_loss else [f"It should be {money(own_loss)}."]
        ),
        "No mutual fund is touched, and nothing is still owed": list(_leftovers(drill)),
        **faults_in_proofs(read_proofs(drill, drill.traders[BUCKLE])),
    }


def _give_notice(drill: Drill, chief: Caller) -> None:
    notice = {
        "service": drill.service["code"],
        "client": CLIENT,
        "client_account": "BUBBLE",
        "defaulted_at": (timezone.now() - timedelta(minutes=5)).isoformat(),
        "cause": "It has not met a margin call.",
    }
    file_form(drill, chief, "client-default", notice | CONTACT)
    (drill.case,) = chief.rows("assisted-cases/")
    drill.dmg.post(f"{drill.case_path}undertaking/")
    drill.say(
        f"{APPLICANT.name} gives notice that {CLIENT} has defaulted: {drill.case['reference']}."
    )
    _apply(drill, chief, "client-assistance", measures=["suspension", "special-account"])
    for each in chief.get(f"assisted-cases/{drill.case['id']}/")["applications"]:
        path = f"assistance-applications/{each['id']}/outcome/"
        drill.officer.post(path, outcome="done", note="Done in the clearing system.")
    drill.say("On its application, the client is suspended and its positions are set apart.")


def _apply(drill: Drill, chief: Caller, kind: str, **values: object) -> None:
    about = {"case": drill.case["reference"], "details": "All of the client's positions."}
    file_form(drill, chief, kind, {**about, **CONTACT, **values})


def _auction(drill: Drill, chief: Caller, bids: Callable[[Round], None]) -> tuple[Round, Json]:
    """With the result that the applicant is shown."""
    day = business_days_after(timezone.now(), 3).replace(minute=0, second=0, microsecond=0)
    opens_at, closes_at = (day.replace(hour=hour).isoformat() for hour in (10, 14))
    _apply(
        drill, chief, "client-positions", measure="auction", opens_at=opens_at, closes_at=closes_at
    )
    drill.say(f"{APPLICANT.name} applies for an auction. Two officers bring it forward to now.")
    round = hold_round(drill, [SWAPS], bids, reason="A drill cannot wait for 21 hours.")
    round.unseal()
    (result,) = chief.get(f"{round.lots[SWAPS]}result/")["results"]
    (sale,) = result["sales"]
    if Decimal(sale["price"]) != max(round.standing[SWAPS].values()):
        raise DrillError("The applicant is not shown the best bid.")
    drill.say(f"  The applicant sees {sale['member']['name']} at {money(Decimal(sale['price']))}.")
    return round, result


def _leftovers(drill: Drill) -> Iterator[str]:
    if drill.auditor.rows(f"{drill.case_path}allocation-jobs/"):
        yield "A loss allocation was queued."
    for member, trader in drill.traders.items():
        if trader.rows("statements/"):
            yield f"{member.name} has a loss statement."
    for deadline in drill.auditor.rows(f"deadlines/?case={drill.case['id']}"):
        yield f"Still owed: {deadline['text']}."
