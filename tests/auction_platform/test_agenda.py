from decimal import Decimal

from auction_platform.agenda import agendas
from bidding import deciding
from cases.confidentiality import give_undertaking
from cases.selectors import cases_for
from cases.services import open_case, record_resources
from losses import jobs
from proceedings.clients import applying, confirming
from proceedings.clients.results import balance_of
from proceedings.closing.closing import propose_close
from proceedings.forced import positions
from tests.proceedings.clients.assistance import NOW, Assistance
from tests.proceedings.closing.test_closing import make_final, settle
from tests.proceedings.forced.market import LONG, Market, listed_service
from tests.proceedings.linked.link import Linked


def tasks(user):
    """Each case's tasks by their first word, newest case first."""
    found = agendas(user, list(cases_for(user)))
    return [[task.text.split()[0] for task in listed] for case, listed in found.items() if case]


def test_each_case_has_its_own_next_steps(scenario):
    s = scenario
    s.bid("A", -100)
    open_case(
        actor=s.staff, service=s.service, defaulter=s.members["D"], default_date=s.case.default_date
    )
    give_undertaking(actor=s.dmg, case=s.case)
    assert tasks(s.staff) == [["Record", "Load"], ["Watch"]]
    s.unseal()
    assert (tasks(s.staff)[1], tasks(s.dmg)) == (["Decide"], [["Accept"], ["Advise"]])
    deciding.advise(actor=s.dmg, lot=s.lot, recommendation="accept")
    assert tasks(s.dmg) == [["Accept"], []]
    assert tasks(s.auditor) == [[], []]


def next_up(s):
    return tasks(s.staff)[0]


def closes(s):
    assert next_up(s) == ["Close"]
    proposal = propose_close(actor=s.staff, case=s.case)
    assert next_up(s) == []
    s.approve(proposal)


def carry_out(s):
    application = s.case.applications.last()
    applying.record_outcome(actor=s.staff, application=application, outcome="done", note="Done")


def test_a_clients_transfer_is_led_to_its_close_with_no_word_of_an_auction(scenario):
    s, assisted = scenario, Assistance(scenario)
    assisted.approve(assisted.notice())
    assert next_up(s) == ["Wait"]
    to = {"transferee": "Bank A", "transferee_account": "A"}
    assisted.approve(assisted.application(measure="transfer", **to))
    assert next_up(s) == ["The"]
    assert "Load a portfolio" not in s.pages(s.staff).get(s.case.get_absolute_url()).text
    carry_out(s)
    closes(s)


def test_a_clients_portfolio_is_offered_only_as_often_as_its_member_applies(scenario):
    s, assisted = scenario, Assistance(scenario)
    assisted.approve(assisted.auction_form())
    assert next_up(s) == ["Load"]
    s.portfolio = s.load("P1", account="client")
    assert next_up(s) == ["Announce"]
    s.announce(reason=NOW)
    s.bid("A", -100)
    s.unseal()
    assert next_up(s) == ["The", "Wait"]
    confirming.confirm(actor=assisted.chief, lot=s.lot, result=None)
    assert next_up(s) == ["Fail"]
    s.approve(deciding.propose_failure(actor=s.staff, lot=s.lot, reason="It disagrees"))
    assert next_up(s) == ["Close"]
    assisted.approve(assisted.auction_form())
    assert next_up(s) == ["Announce"]


def test_a_linked_ccps_auction_asks_for_each_check_in_its_turn(scenario):
    s, linked = scenario, Linked(scenario)
    linked.offer()
    s.bid("A", -100)
    s.close()
    assert next_up(s) == ["Check"]
    linked.screen()
    assert next_up(s) == ["Unseal"]
    s.unseal()
    linked.agree()
    assert next_up(s) == ["Make"]
    linked.conclude()
    settle(s)
    closes(s)


def test_the_lots_that_a_clients_member_keeps_do_not_hold_its_case_open(scenario):
    s, assisted = scenario, Assistance(scenario)
    assisted.approve(assisted.notice(service=listed_service(s, "commodity").code))
    assert next_up(s) == ["Wait"]
    assisted.approve(assisted.application("client-assistance", measures=["forced-liquidation"]))
    assert sorted(next_up(s)) == ["Carry", "Load"]
    positions.load_positions(actor=s.staff, case=s.case, file=LONG)
    market = Market.of(s)
    market.order(lots=70)
    market.fill(lots=60, price="45")
    carry_out(s)
    assert balance_of(s.case).loss == 60 * 10 * (50 - 45)
    closes(s)


def test_a_debt_with_no_portfolio_is_led_to_its_close(scenario):
    s = scenario
    record_resources(actor=s.staff, case=s.case, house_unpaid=Decimal(500))
    jobs.start(actor=s.staff, case=s.case)
    assert next_up(s) == ["See"]
    make_final(s)
    closes(s)
