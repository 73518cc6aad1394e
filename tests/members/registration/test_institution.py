from decimal import Decimal

from django.test import Client

from members import roster
from members.mailing.models import Mail
from members.models import ApiToken, Member, User
from members.registration import institution
from members.signin import links, lockout
from members.signin.models import Guard
from members.signin.suspension import suspend
from oversight import approvals, selectors
from oversight.models import Proposal
from tests.access.routes import registration
from tests.access.test_routes import got_in
from tests.access.visiting import Visitor, encode
from tests.access.world import World
from tests.auction_platform.test_bad_input import fault_in, spoiled
from tests.doors import both_doors, submit
from tests.members.registration.forms import appoint, change, operator, row, sent
from tests.refusing import refused


def test_a_trader_is_added_by_two_chief_operators_and_nobody_else(scenario, chiefs):
    proposal = institution.propose_person(actor=chiefs[0], role="trader", **operator("desk"))
    [rival] = appoint(scenario, scenario.members["B"], "rival")
    for actor, code in (
        (chiefs[0], "own_proposal"),
        (rival, "other_institution"),
        (scenario.staff, "wrong_role"),
        (scenario.traders["A"], "wrong_role"),
    ):
        with refused(code, 403):
            approvals.approve(proposal=proposal, actor=actor)
    for outsider in (rival, scenario.staff, scenario.auditor, scenario.traders["A"]):
        assert not selectors.proposals_for(outsider).exists()
    assert scenario.pages(chiefs[1]).post(f"/proposals/{proposal.pk}/approve/").status_code == 302
    assert User.objects.get(username="desk", role="trader").member.code == "A"
    assert Mail.objects.get(to="desk@example.invalid").link


def test_a_chief_operator_neither_sees_nor_answers_what_is_not_theirs(scenario, chiefs):
    proposal = roster.propose_authorities(
        actor=scenario.staff, member=scenario.members["A"], authorities=[], reason="Asked for"
    )
    assert scenario.api(chiefs[0]).get("/api/v1/proposals/").json()["count"] == 0
    with refused("wrong_role"):
        approvals.approve(proposal=proposal, actor=chiefs[0])
    with refused("other_institution"):
        institution.propose_token(actor=chiefs[0], owner=scenario.traders["B"], label="Theirs")
    paper = sent(change(row("unlock", "chief1")), chiefs[0])
    [rival] = appoint(scenario, scenario.members["B"], "rival")
    assert scenario.pages(rival).get(paper.get_absolute_url()).status_code == 404
    scenario.approve(proposal)
    assert Member.objects.get(code="A").authorities == []


def test_chief_operators_cannot_make_or_change_a_chief_operator(chiefs):
    with refused("not_possible"):
        institution.propose_change(actor=chiefs[0], person=chiefs[1], action="suspend")
    with refused("invalid"):
        institution.propose_person(actor=chiefs[0], role="chief_operator", **operator("third"))


def test_each_change_to_a_trader_waits_for_approval(scenario, chiefs):
    def state():
        user = User.objects.get(username="traderA")
        return user.role, user.is_active, user.has_usable_password()

    for action, after in (
        ("suspend", ("trader", False, True)),
        ("reinstate", ("trader", True, True)),
        ("viewer", ("viewer", True, True)),
        ("reset", ("viewer", True, False)),
    ):
        person = User.objects.get(username="traderA")
        proposal = institution.propose_change(actor=chiefs[0], person=person, action=action)
        assert state() != after
        approvals.approve(proposal=proposal, actor=chiefs[1])
        assert state() == after


def test_a_departed_chief_operators_proposal_cannot_be_approved(scenario, chiefs):
    proposal = institution.propose_person(actor=chiefs[0], role="trader", **operator("desk"))
    suspend(user=chiefs[0], actor=scenario.staff)
    with refused("no_longer_chief"):
        approvals.approve(proposal=proposal, actor=chiefs[1])


def test_an_approved_token_is_shown_once_and_to_its_owner_alone(scenario, chiefs):
    trader = scenario.traders["A"]
    pages = scenario.pages(trader)
    assert pages.post("/tokens/", {"label": "Alone"}).status_code == 403
    proposal = institution.propose_token(actor=chiefs[0], owner=trader, label="Desk")
    assert not ApiToken.objects.exists()
    approvals.approve(proposal=proposal, actor=chiefs[1])
    url = f"/tokens/{ApiToken.objects.get().pk}/"
    assert scenario.pages(chiefs[0]).post(url + "collect/").status_code == 404
    bearer = Client(
        headers={"Authorization": f"Bearer {pages.post(url + 'collect/').context['secret']}"}
    )
    assert pages.post(url + "collect/").status_code == 409
    assert bearer.get("/api/v1/me/").json()["username"] == "traderA"
    scenario.pages(chiefs[0]).post(url + "revoke/")
    assert bearer.get("/api/v1/me/").status_code == 401


def test_controls_on_bids_are_set_and_lifted(chiefs):
    for limit, confirms in ((Decimal("1000000.05"), True), (None, False)):
        proposal = institution.propose_controls(
            actor=chiefs[0], trader_limit=limit, confirms_bids=confirms
        )
        approvals.approve(proposal=proposal, actor=chiefs[1])
        member = Member.objects.get(code="A")
        assert (member.trader_limit, member.confirms_bids) == (limit, confirms)
    with refused("invalid"):
        institution.propose_controls(actor=chiefs[0], trader_limit=Decimal(0), confirms_bids=False)


def test_a_chief_operator_reaches_each_of_their_routes_and_bad_input_is_refused(scenario):
    visitor, faults = Visitor(World(scenario).reach("draft")), []
    routes = [r for rows in registration.ROUTES for r in rows if ("chief", "draft") in r.allowed]
    assert len(routes) > 30
    for route in routes:
        if not got_in(route, answer := visitor.visit("chief", route)):
            faults.append(f"{route} gives {answer.status_code}")
        valid = visitor.data(route)
        for name, wrong in spoiled(route, valid) if route.method != "GET" else ():
            # An empty limit lifts it, and a scan is known by its first bytes.
            if (name, wrong) not in (("trader_limit", None), ("file", b"%PDF-1.7")):
                answer = visitor.visit("chief", route, body=encode(route, valid | {name: wrong}))
                if fault := fault_in(route, answer, name):
                    faults.append(f"{route}: {name}={wrong!a:.30} {fault}")
    assert not faults, "\n".join(faults)


@both_doors
def test_a_traders_address_and_certificate_can_be_put_right(scenario, chiefs, door, client):
    trader = scenario.traders["A"]
    astray = links.reset_credentials(user=trader, actor=None)
    page = f"/institution/people/{trader.pk}/"

    def propose(action="details", **values):
        return submit(
            scenario, door, chiefs[0], page, f"{page}changes/", {"action": action, **values}
        )

    assert "change nothing" in propose(email=trader.email)
    assert "already has an account" in propose(email=chiefs[1].email)
    assert "starts with 041" in propose(certificate="42")
    assert "Leave it empty" in propose("reset", email="right@example.invalid")
    assert propose(email="right@example.invalid", certificate="041@renewed") is None
    assert User.objects.get(pk=trader.pk).email == trader.email
    approvals.approve(proposal=Proposal.objects.get(), actor=chiefs[1])
    assert User.objects.get(pk=trader.pk).certificate == "041@renewed"
    assert client.get(astray).status_code == 404
    assert client.get(Mail.objects.get(to="right@example.invalid").link).status_code == 200


def test_a_change_of_details_does_not_reach_one_who_has_become_a_chief_operator(scenario, chiefs):
    trader = scenario.traders["A"]
    values = {"person": trader, "action": "details", "email": "other@example.invalid"}
    proposal = institution.propose_change(actor=chiefs[0], **values)
    User.objects.filter(pk=trader.pk).update(role="chief_operator")
    with refused("not_possible"):
        approvals.approve(proposal=proposal, actor=chiefs[1])


def test_chief_operators_see_who_is_locked(scenario, chiefs):
    pages, trader = scenario.pages(chiefs[0]), scenario.traders["A"]
    assert "Locked" not in pages.get("/institution/").text
    Guard.objects.update_or_create(user=trader, defaults={"wrong_codes": lockout.TRIES})
    assert "Locked" in pages.get("/institution/").text
    people = scenario.api(chiefs[0]).get("/api/v1/institution/people/").json()["results"]
    assert [each["id"] for each in people if each["is_locked"]] == [trader.pk]
