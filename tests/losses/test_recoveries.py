from collections import Counter
from decimal import Decimal

from losses import jobs, recoveries
from losses.models import Recovery, Repayment
from members import roster
from oversight import approvals
from tests.losses.steps import choose, make_final, record, sell_at
from tests.refusing import refused


def propose(scenario, amount, expenses=0, reference="R1"):
    amounts = {"amount": Decimal(amount), "expenses": Decimal(expenses)}
    return recoveries.propose_recovery(
        actor=scenario.staff, case=scenario.case, reference=reference, **amounts
    )


def repaid(field):
    totals = Counter()
    for row in Repayment.objects.all():
        totals[getattr(row, field)] += row.amount
    return totals


def test_tiers_come_back_in_reverse_and_the_rest_goes_to_the_defaulter(scenario):
    sell_at(scenario, -420)
    with refused("not_final", 409):
        propose(scenario, 10)
    allocation = make_final(scenario)
    with refused("expenses_out_of_range"):
        propose(scenario, 10, 11)
    scenario.approve(propose(scenario, 230, expenses=10))
    assert repaid("tier") == {"member_supplementary": 180, "member_fund": 40}
    url = allocation.statements.get(member__code="B").get_absolute_url()
    assert 'id="repaid">70.00' in scenario.pages(scenario.traders["B"]).get(url).text
    with refused("recovery_recorded"):
        propose(scenario, 230)

    scenario.approve(propose(scenario, 1000, reference="R2"))
    assert repaid("payer") == {"A": 100, "B": 160, "C": 160, "D": 160, "ccp": 50}
    assert (Recovery.objects.first().to_defaulter, Recovery.objects.first().kept_by_ccp) == (590, 0)


def test_under_lch_the_ccp_keeps_the_rest(scenario):
    choose(scenario, "lch-rates")
    sell_at(scenario, -100)
    make_final(scenario)
    scenario.approve(propose(scenario, 400))
    assert repaid("tier") == {"swap_fund": 260, "ccp_first_tranche": 50}
    assert (Recovery.objects.get().to_defaulter, Recovery.objects.get().kept_by_ccp) == (0, 90)


def test_one_default_in_two_services_is_repaid_pro_rata(scenario):
    sell_at(scenario, -140)
    first = make_final(scenario).case
    scenario.service = roster.add_service(actor=scenario.staff, code="FX", name="Currencies")
    for code, fund in (("A", 500), ("X", 30)):
        roster.set_contribution(
            actor=scenario.staff,
            member=scenario.members[code],
            service=scenario.service,
            fund=Decimal(fund),
            supplementary=Decimal(0),
        )
    del scenario.case
    record(scenario, house_unpaid=480)
    jobs.start(actor=scenario.staff, case=scenario.case)
    with refused("not_final", 409):
        propose(scenario, 40)
    make_final(scenario)
    scenario.approve(propose(scenario, 40))
    assert repaid("case") == {first: 30, scenario.case: 10}


def test_what_was_repaid_before_a_correction_still_counts(scenario):
    sell_at(scenario, -420)
    make_final(scenario)
    scenario.approve(propose(scenario, 180))
    waiting = propose(scenario, 1000, reference="R2")
    record(scenario, house_margin=480)
    make_final(scenario, "More margin")
    with refused("proposal_outdated", 409):
        scenario.approve(waiting)
    approvals.reject(proposal=waiting, actor=scenario.staff)
    scenario.approve(propose(scenario, 1000, reference="R2"))
    assert repaid("payer") == dict.fromkeys("ABCD", 100) | {"ccp": 50}
