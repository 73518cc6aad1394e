from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from cases import services as cases
from members import roster
from oversight.models import Proposal
from proceedings.linked import linking, selectors, terminating
from proceedings.linked.models import Certificate
from tests.doors import both_doors, submit
from tests.refusing import refused, refused_by_database

FIGURES = {
    "close_out_value": 100,
    "other_amounts": 5,
    "margin_balance": 70,
    "collateral_account": 50,
}


def declare(scenario, link, ground="insolvency", **ago):
    since = timezone.now() - timedelta(**ago)
    scenario.approve(
        linking.propose_default(
            actor=scenario.staff, link=link, ground=ground, since=since, reason="It has failed."
        )
    )
    return selectors.default_of(link)


def terminate(scenario, link, defaulting="linked", days=0, **figures):
    return terminating.propose_termination(
        actor=scenario.staff,
        link=link,
        defaulting=defaulting,
        terminated_on=timezone.localdate() + timedelta(days),
        reason="By notice",
        **{name: Decimal(figure) for name, figure in (FIGURES | figures).items()},
    )


def test_a_link_is_with_a_swap_service_and_not_with_a_member(scenario, linked):
    fx = roster.add_service(actor=scenario.staff, code="FX", name="FX", product="fx")
    for code, ccp, service in (
        ("not_swaps", linked.applicant, fx),
        ("is_a_member", scenario.members["A"], scenario.service),
        ("already_recorded", linked.applicant, scenario.service),
    ):
        with refused(code):
            linking.propose_link(actor=scenario.staff, ccp=ccp, service=service)


def test_its_default_is_auctioned_and_allocated_by_article_44(scenario, linked):
    with refused("too_early"):
        declare(scenario, linked.link, "non-payment", hours=1)
    with refused("future_date"):
        declare(scenario, linked.link, hours=-1)
    scenario.case = declare(scenario, linked.link, "non-payment", days=20)
    assert "a linked CCP" in str(scenario.case.announcements.get())
    with refused("link_in_default"):
        linked.auction_form()
    cases.record_resources(actor=scenario.staff, case=scenario.case, house_margin=Decimal(600))
    scenario.bid("A", -100)
    scenario.sell()
    lines = scenario.allocate().lines
    assert lines.get(tier="defaulter_inter_ccp_margin").amount == 600
    assert sum(line.amount for line in lines.all()) == 640
    page = scenario.pages(scenario.staff).get(scenario.case.get_absolute_url())
    assert linked.link.get_absolute_url() in page.text


@both_doors
def test_the_net_sum_is_certified_to_the_linked_ccp(scenario, linked, door):
    path = f"{linked.link.get_absolute_url()}termination/"
    values = {"defaulting": "linked", "terminated_on": timezone.localdate(), "reason": "By notice"}
    assert "Art. 42" in submit(scenario, door, scenario.staff, path, path, values | FIGURES)
    declare(scenario, linked.link, hours=0)
    assert submit(scenario, door, scenario.staff, path, path, values | FIGURES) is None
    assert not Certificate.objects.exists()
    scenario.approve(Proposal.objects.get(state="pending"))
    url = Certificate.objects.get().get_absolute_url()
    read = scenario.api(linked.chief).get(f"/api/v1{url}").json()
    assert read["net_sum"] == {"rule": "21J15(4)", "payer": "linked", "amount": "55.00"}
    assert read["returned"] == {"rule": "21J15(2)", "payer": "linked", "amount": "70.00"}
    assert "Faraway Clearing pays this CCP 55.00" in scenario.pages(linked.chief).get(url).text
    assert scenario.pages(scenario.traders["A"]).get(url).status_code == 404


@pytest.mark.parametrize(
    ("value", "words"),
    [(-100, "This CCP pays Faraway Clearing 30.00"), (-70, "Nothing is payable")],
)
def test_this_ccps_own_default_and_a_correction(scenario, linked, value, words):
    for figure in (1, value):
        scenario.approve(
            terminate(scenario, linked.link, "own", close_out_value=figure, other_amounts=0)
        )
    pages = scenario.pages(linked.chief)
    standing, replaced = (
        pages.get(each.get_absolute_url()).text for each in Certificate.objects.all()
    )
    assert words in standing
    assert ("replaces this one" in standing, "replaces this one" in replaced) == (False, True)
    with refused("link_terminated"):
        linked.auction_form()
    with refused_by_database("append-only"):
        Certificate.objects.update(close_out_value=0)


def test_a_termination_is_refused_for_its_cause(scenario, linked):
    declare(scenario, linked.link, hours=0)
    for code, values in {
        "not_netted": {"defaulting": "own"},
        "future_date": {"days": 1},
        "invalid_date": {"days": -2},
    }.items():
        with refused(code):
            terminate(scenario, linked.link, **values)
