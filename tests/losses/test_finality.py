from losses import finality, jobs, selectors
from losses.models import Finality
from members.models import Notice
from oversight import approvals
from tests.losses.steps import make_final, record, sell_at
from tests.refusing import refused, refused_by_database


def propose(scenario, allocation, **more):
    return finality.propose_final(actor=scenario.staff, allocation=allocation, **more)


def seen_by(scenario, code):
    statements = selectors.statements_for(scenario.traders[code])
    return [(s.allocation.version, s.final, s.replaced, s.difference) for s in statements]


def test_it_takes_two_staff_even_in_the_database(scenario):
    allocation = sell_at(scenario, -100)
    proposal = propose(scenario, allocation)
    with refused("own_proposal"):
        approvals.approve(proposal=proposal, actor=scenario.staff)
    with refused_by_database("two staff"):
        Finality.objects.create(allocation=allocation, proposal=proposal)
    assert seen_by(scenario, "B") == [(1, False, False, None)]
    scenario.approve(proposal)
    assert seen_by(scenario, "B") == [(1, True, False, None)]
    with refused("already_final"):
        propose(scenario, allocation)


def test_a_provisional_allocation_cannot_be_final(scenario):
    scenario.load("P2")
    allocation = sell_at(scenario, -100)
    with refused("allocation_provisional", 409):
        propose(scenario, allocation)


def test_a_change_between_proposal_and_approval_stops_it(scenario):
    proposal = propose(scenario, sell_at(scenario, -100))
    record(scenario, house_margin=330)
    with refused("allocation_replaced", 409):
        scenario.approve(proposal)


def test_members_get_a_correction_only_once_it_is_final(scenario):
    sell_at(scenario, -100)
    make_final(scenario)
    notices = Notice.objects.count()
    record(scenario, house_margin=410)
    assert not selectors.statement_is_coming(scenario.traders["B"])
    correction = scenario.allocate()
    assert (seen_by(scenario, "B"), Notice.objects.count()) == ([(1, True, False, None)], notices)
    url = correction.statements.get(member__code="D").get_absolute_url()
    member = scenario.pages(scenario.traders["D"])
    assert [member.get(file + url).status_code for file in ("", "/downloads")] == [404, 404]
    assert "−36.66" in scenario.pages(scenario.staff).get(correction.get_absolute_url()).text

    with refused("reason_required"):
        propose(scenario, correction)
    make_final(scenario, "More margin was found")
    assert [row[:3] for row in seen_by(scenario, "D")] == [(2, True, False), (1, True, True)]
    assert 'id="difference">−36.66' in member.get(url).text
    assert Notice.objects.first().code == "notice.statement_corrected"


def test_staff_start_the_allocation_of_a_case_with_no_auction(scenario):
    case = scenario.case
    with refused("no_loss", 409):
        jobs.start(actor=scenario.staff, case=case)
    record(scenario, house_unpaid=500)
    assert scenario.allocate() is None
    jobs.start(actor=scenario.staff, case=case)
    with refused("already_allocating", 409):
        jobs.start(actor=scenario.staff, case=case)
    record(scenario, house_unpaid=580)
    assert [each.charge for each in make_final(scenario).statements.all()] == [50] * 4
