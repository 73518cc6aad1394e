from datetime import timedelta
from decimal import Decimal

from django.test import Client as Browser

from cases import postponing, reminders
from cases.models import Case
from cases.services import open_case, record_resources
from cases.slots import UNFINISHED
from groundwork import clock
from losses import finality
from members.mailing.models import Mail
from members.paperwork import filing
from members.paperwork.models import Paper
from oversight import approvals
from portfolios.pools import Pools
from proceedings.porting import consent, funds, holdings, letters, outcomes
from proceedings.porting.applications import APPLICATION_FORM, GRACE_FORM
from proceedings.porting.standing import APPLICATION, COMPLETION, SHORTFALL
from tests.members.registration import forms
from tests.proceedings.porting.played import APPLICANT, ROWS, row
from tests.proceedings.porting.played import APPLICATION as APPLIED

APPLY = "/public/forms/new/porting-application/"
SHORT = [row("K1", 100, 100, 130), *ROWS[1:]]


def test_a_client_is_ported_through_the_pages(played):
    s, anyone = played.listed(SHORT).s, Browser()
    portfolio, client = played.load("K1"), played.client()
    own, page = client.secret_url, client.get_absolute_url()
    assert "Apply for porting" in anyone.get(own).text
    assert "Application for porting" not in anyone.get("/sign-in/").text
    assert anyone.post(APPLY, APPLIED).status_code == 404
    assert "Fund K1" in anyone.get(f"{APPLY}?key={client.key}").text
    link = anyone.post(f"{APPLY}?key={client.key}", APPLIED)["Location"]
    assert own in anyone.get(link).text
    played.accept(filing.submit(actor=None, paper=Paper.objects.first(), file=forms.SCAN))
    assert Mail.objects.first().to == client.email

    first, second = played.takers
    assert s.pages(first).get(page).status_code == 404
    assert anyone.post(own, {"member": "A"}).status_code == 302
    assert "Say whether you take over" in s.pages(first).get("/").text
    assert portfolio.name not in s.pages(first).get(page).text
    s.pages(first).post(page + "consent/", {"agreement": "CCA-7", "interim": "on"})
    proposal = s.pages(second).get(page).context["pending"].get()
    assert "CCA-7 (interim)" in str(proposal)
    approvals.approve(proposal=proposal, actor=second)

    staff = s.pages(s.staff)
    assert "shortfall of 30.00" in staff.post(page + "port/").text
    due = staff.get(page + "funds/").context["form"].initial["due_at"]
    amounts = {"margin": "30", "settlement": "5", "other": "0", "accounts": "CCP 0001"}
    staff.post(page + "funds/", {**amounts, "due_at": due.isoformat()})
    assert "CCP 0001" in Mail.objects.first().text
    assert "CCP 0001" in anyone.get(own).text
    staff.post(f"/porting/fund-notifications/{client.notifications.get().pk}/payment/")
    assert played.case.client_margin == 230
    staff.post(page + "port/")
    s.approve(staff.get(page).context["pending"].get())

    assert (played.client().transferred, played.case.client_margin) == (130, 100)
    assert played.standing("K2").margin == 60
    assert Pools(played.case).portfolios == []
    transfers = s.pages(first).get(f"{page}portfolios/{portfolio.pk}/transfers.csv")
    assert transfers.text.count("A Bank A") == 2
    assert "Margin transferred" in anyone.get(own).text


def test_porting_needs_every_condition_and_is_whole(played, refused):
    s = played.listed().s
    with refused("conditions_not_met", "no approved application"):
        played.propose_port()
    with refused("client_not_waiting"):
        played.file("K3")
    played.ready()
    with refused("applied_already"):
        played.file()
    first, unnamed = played.load("K1"), s.load("Other", account="client")
    for portfolio in (first, unnamed):
        with refused("portfolio_unavailable"):
            s.announce(portfolio)
    with refused("conditions_not_met", "Art. 17"):
        played.propose_port()
    with refused("unknown_client"):
        holdings.name_client(actor=s.staff, portfolio=unnamed, client="K9")
    with refused("cannot_be_named"):
        holdings.name_client(actor=s.staff, portfolio=s.portfolio, client="K1")
    holdings.name_client(actor=s.staff, portfolio=unnamed, client="K2")
    proposal = played.propose_port()
    holdings.name_client(actor=s.staff, portfolio=unnamed, client="K1")
    with refused("proposal_outdated"):
        s.approve(proposal)
    approvals.reject(proposal=proposal, actor=s.staff)
    s.approve(played.propose_port())
    assert {each.status for each in played.standing().portfolios} == {"ported"}
    with refused("client_not_waiting"):
        played.propose_port()


def test_a_new_member_may_decline_and_its_consent_ends_with_its_own_default(played, refused):
    s, (chief, _other) = played.listed().s, played.takers
    for code in ("C", "X"):
        with refused("not_a_general_member"):
            consent.name_member(client=played.client(), member=code)
    with refused("not_named"):
        consent.decline(actor=chief, client=played.client(), reason="No")
    proposal = played.propose_consent()
    consent.decline(actor=chief, client=played.client(), reason="No room")
    proposal.refresh_from_db()
    assert (proposal.state, played.client().new_member) == ("lapsed", None)
    played.ready()
    with refused("consented_already"):
        consent.name_member(client=played.client(), member="B")
    with refused("consented_already"):
        consent.decline(actor=chief, client=played.client(), reason="No")
    day = s.case.default_date
    open_case(actor=s.staff, service=s.service, defaulter=s.members["A"], default_date=day)
    with refused("conditions_not_met", "has consented"):
        played.propose_port()
    with refused("not_a_general_member"):
        consent.propose_consent(actor=chief, client=played.client(), agreement="2", interim=False)
    assert COMPLETION in played.standing_deadlines()
    assert consent.name_member(client=played.client(), member="B").consented_at is None


def test_a_client_that_does_not_apply_in_time_goes_to_auction(played, refused):
    played.listed()
    portfolio, paper = played.load("K2"), played.file("K1")
    with refused("no_ground", "Art. 16"):
        played.propose_failure("K2")
    with refused("unknown_client"):
        played.propose_failure("K9")
    played.miss(APPLICATION)
    with refused("deadline_missed", "Art. 14"):
        played.file("K2")
    with refused("no_ground"):
        played.propose_failure("K1", "K2")
    played.accept(paper)
    played.s.approve(played.propose_failure("K2"))
    assert "Art. 16(ii)" in Mail.objects.filter(to="k2@example.invalid").first().text
    assert played.s.announce(portfolio).lots.count() == 1
    assert played.standing_deadlines() == {COMPLETION}


def test_a_grace_period_extends_one_clients_time(played, refused):
    played.listed()
    until = played.standing().complete_by + timedelta(days=3)
    asked = {**APPLICANT, "reason": "Talks go on", "until": until, "commitment": "port"}
    with refused("not_applied"):
        played.file(kind=GRACE_FORM, values=asked)
    for code in ("K1", "K2"):
        played.accept(played.file(code))
    with refused("not_later"):
        played.file(kind=GRACE_FORM, values=asked | {"until": clock.now()})
    paper = played.file(kind=GRACE_FORM, values=asked)
    played.miss(COMPLETION)
    assert played.standing().ground is None
    played.accept(paper)
    assert "16(iii)" in str(played.standing("K2").ground)
    with refused("deadline_missed"):
        played.propose_consent("K2")
    approvals.approve(proposal=played.propose_consent(), actor=played.takers[1])
    played.s.approve(played.propose_failure("K2"))
    played.s.approve(played.propose_port())
    assert played.standing_deadlines() == set()
    assert not [text for text in UNFINISHED.gather(played.case) if "lients" in text]


def test_a_shortfall_that_is_not_made_up_in_time_ends_porting(played, refused):
    staff = played.listed(SHORT).s.staff
    for code, details in {
        "nothing_to_pay": {},
        "no_purpose": {"other": 1},
        "not_fx": {"special_margin": 1},
        "invalid": {"margin": -1},
        "in_the_past": {"margin": 1, "due_at": clock.now()},
    }.items():
        with refused(code):
            played.notify(**details)
    wrong, right = played.notify(margin=3), played.notify(margin=30)
    funds.cancel(actor=staff, notification=wrong, reason="A slip")
    with refused("notification_settled"):
        funds.record_payment(actor=staff, notification=wrong)
    with refused("future_date"):
        funds.record_payment(actor=staff, notification=right, paid_at=right.due_at)
    played.miss(SHORTFALL)
    with refused("deadline_missed", "Art. 13"):
        funds.record_payment(actor=staff, notification=right)
    played.s.approve(played.propose_failure("K1"))
    assert played.standing_deadlines() == {APPLICATION, COMPLETION}


def test_fx_needs_special_margin_or_nothing_unsettled(played, refused):
    s = played.listed().s
    s.service.product = "fx"
    s.service.save()
    for code in ("K1", "K2"):
        played.ready(code)
    with refused("conditions_not_met", "Art. 57"):
        played.propose_port()
    notification = played.notify(special_margin=9)
    with refused("conditions_not_met", "not paid"):
        played.propose_port(all_settled=True)
    funds.record_payment(actor=s.staff, notification=notification)
    s.approve(played.propose_port())
    s.approve(played.propose_port("K2", all_settled=True))
    assert (played.client().transferred, played.case.client_margin) == (100, 40)


def test_margin_that_the_account_cannot_pay_is_ported_and_joins_the_loss(played):
    played.listed([row("K1", 200, 250, 250)]).ready()
    played.s.approve(played.propose_port())
    case = played.case
    assert (played.client().transferred, case.client_margin, case.client_unpaid) == (250, 0, 50)
    assert played.porting.account_balance == 200


def test_a_client_that_closes_its_own_positions_gets_its_margin(played):
    s = played.listed().s
    played.load("K2")
    s.approve(outcomes.propose_release(actor=s.staff, client=played.client("K2"), reason="Flat"))
    assert (played.case.client_margin, Pools(played.case).portfolios) == (140, [])


def test_one_clients_margin_never_meets_anothers_loss_or_the_accounts_debt(played):
    s = played.listed().s
    played.ready()
    s.approve(played.propose_port())
    played.miss(APPLICATION)
    s.approve(played.propose_failure("K2"))
    record_resources(actor=s.staff, case=played.case, client_unpaid=Decimal(7))
    s.announce(played.load("K2", settled_value=-75), played.load("K3", settled_value=-10))
    lots = list(s.round.lots.all())
    for lot in lots:
        s.bid("A", -100, lot=lot)
    for lot in lots:
        s.sell(lot)
    allocation = s.allocate()
    assert allocation.returned == {"K2": "35.00", "K3": "0.00"}
    assert set(allocation.lines.values_list("tier", "portfolio", "amount")) == {
        ("client_margin", "P-K2", 25),
        ("client_margin", "P-K3", 40),
        ("house_margin", "P-K3", 50),
        ("house_margin", "(client)", 7),
    }
    assert "35.00" in s.pages(s.staff).get(allocation.get_absolute_url()).text
    own = f"/api/v1/public/porting/?key={played.client('K2').key}"
    assert Browser().get(own).json()["returned"] is None
    s.approve(finality.propose_final(actor=s.staff, allocation=allocation))
    assert Browser().get(own).json()["returned"] == "35.00"


def test_clients_share_an_account_that_holds_less_than_their_margins(played):
    played.listed([row("K1", 0, 300, 300), row("K2", 0, 100, 100)])
    assert dict(holdings.named_margins(played.case)) == {"K1": 150, "K2": 50}


def test_links_end(played, monkeypatch):
    client, anyone = played.listed().client(), Browser()
    guest = APPLICATION_FORM.invitation.behind(client.key)
    draft = filing.fill_in(actor=None, kind=APPLICATION_FORM, values=APPLIED, guest=guest)
    played.accept(settled := played.file())
    earlier = [client.secret_url, draft.secret_url]
    renewed = letters.renew_link(actor=played.s.staff, client=client, email="new@example.invalid")
    links = [each.secret_url for each in (renewed, draft, settled)]

    def answers(urls=links):
        return [anyone.get(url).status_code for url in urls]

    assert (answers(earlier), answers()) == ([404, 404], [200, 200, 200])
    closed_at = clock.now()
    later = clock.now() + timedelta(days=30)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert answers() == [200, 200, 404]
    Case.objects.update(closed_at=closed_at)
    assert answers() == [404, 404, 404]


def test_only_the_clients_that_owe_it_are_mailed_as_a_deadline_moves_and_nears(played):
    s = played.listed().s
    played.accept(played.file("K1"))
    deadline, soon = s.case.deadlines.get(key=APPLICATION), clock.now() + timedelta(minutes=30)
    s.approve(postponing.propose_move(actor=s.staff, deadline=deadline, due_at=soon, reason="Risk"))
    reminders.sweep()
    mails = Mail.objects.filter(code__startswith="notice.deadline", to__regex=r"^k\d@")
    assert {(mail.to, mail.code, mail.link) for mail in mails} == {
        ("k2@example.invalid", f"notice.deadline_{news}", played.client("K2").secret_url)
        for news in ("moved", "near")
    }
