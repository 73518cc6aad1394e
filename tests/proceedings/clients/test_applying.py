from datetime import timedelta

import pytest
from django.utils import timezone

from cases import services as cases
from cases.selectors import members_in_default
from cases.slots import UNFINISHED
from members import roster
from members.models import ClearingService, Notice
from proceedings.clients import applying
from proceedings.clients.models import Application
from proceedings.forced.slots import OBSTACLES
from tests.doors import both_doors, submit
from tests.proceedings.clients.assistance import CLIENT, CONTACT, in_days, window
from tests.refusing import refused, refused_by_database

TRANSFEREE = {"transferee": "Bank A", "transferee_account": "A"}


def test_an_approved_notice_opens_a_case_in_which_the_member_is_not_in_default(scenario, assisted):
    assisted.approve(assisted.notice(margin="1,000.50"))
    case = scenario.case
    assert (case.kind, case.party, case.applicant) == ("client", CLIENT, assisted.applicant)
    assert not members_in_default(case.service)
    assert not case.survivors.exists()
    assert Notice.objects.filter(member=assisted.applicant, code="assistance.opened").exists()
    with refused("already_noticed"):
        assisted.notice(client=CLIENT.upper())


def test_a_notice_is_refused_for_its_cause(scenario, assisted):
    roster.add_service(actor=scenario.staff, code="FX", name="FX", product="fx")
    with refused("not_a_member"):
        assisted.notice(service="FX")
    with refused("future_date"):
        assisted.notice(defaulted_at=timezone.now() + timedelta(hours=1))
    assert scenario.case.defaulter == assisted.applicant
    with refused("applicant_in_default"):
        assisted.notice()


def test_an_application_follows_the_notice_of_its_own_institution(scenario, assisted):
    another = cases.open_case(
        actor=scenario.staff,
        service=scenario.service,
        defaulter=scenario.members["D"],
        default_date=timezone.localdate(),
    )
    with refused("no_notice") as caught:
        assisted.fill_in("client-assistance", case=str(another), measures=["other"], details="x")
    assert "Art. 28" in caught.value.message


@pytest.mark.parametrize(
    ("values", "code", "field"),
    [
        (dict, "invalid", "opens_at"),
        (lambda: window() | TRANSFEREE, "invalid", "transferee"),
        (lambda: window() | {"reserve": "1,5"}, "invalid", "reserve"),
        (lambda: window() | {"closes_at": in_days(3, 9)}, "invalid", "closes_at"),
        (lambda: window() | {"closes_at": in_days(3, 16)}, "untimely", "closes_at"),
        (
            lambda: {
                "opens_at": timezone.now() + timedelta(hours=20),
                "closes_at": timezone.now() + timedelta(hours=21),
            },
            "untimely",
            "opens_at",
        ),
    ],
)
def test_a_bad_application_for_an_auction_is_refused(assisted, values, code, field):
    assisted.approve(assisted.notice())
    with refused(code) as caught:
        assisted.application(measure="auction", **values())
    assert list(caught.value.fields) == [field]
    assert ("Art. 41" in caught.value.message) == (code == "untimely")


def test_each_service_has_its_own_measures(scenario, assisted):
    assisted.approve(assisted.notice())
    with refused("measure_not_offered"):
        assisted.application("client-assistance", measures=["forced-liquidation"])
    ClearingService.objects.update(product="commodity")
    with refused("measure_not_offered") as caught:
        assisted.auction_form()
    assert "Art. 85" in caught.value.message
    scenario.case.refresh_from_db()
    assert "Art. 85" in OBSTACLES.gather(scenario.case)[0]
    measures = ["suspension", "forced-liquidation"]
    assisted.approve(assisted.application("client-assistance", measures=measures))
    assert not OBSTACLES.gather(scenario.case)
    assert [each.measure for each in scenario.case.applications.all()] == measures


def test_the_page_takes_an_application(scenario, assisted):
    assisted.approve(assisted.notice())
    pages = scenario.pages(assisted.chief)
    assert f'value="{scenario.case}"' in pages.get("/forms/new/client-positions/").text
    times = {name: f"{when:%Y-%m-%dT%H:%M}" for name, when in window().items()}
    values = {
        "case": str(scenario.case),
        "measure": "auction",
        "details": "All",
        **CONTACT,
        **times,
    }
    sent = pages.post("/forms/new/client-positions/", values | {"reserve": "99.125"}, follow=True)
    assert "99.125" in sent.text
    assert sent.redirect_chain


@both_doors
def test_a_transfer_is_owed_until_staff_record_how_it_ended(scenario, assisted, door):
    assisted.approve(assisted.application(measure="transfer", **TRANSFEREE))
    case = scenario.case
    application, owed = case.applications.get(), case.deadlines.filter(ended_at=None)
    assert owed.get().article == "Art. 41"
    assert any(str(application) in text for text in UNFINISHED.gather(case))
    path = f"/assistance-applications/{application.pk}/outcome/"
    outcome = {"outcome": "not-done", "note": "The transferee lacks margin."}
    assert submit(scenario, door, scenario.staff, path, path, outcome) is None
    assert not owed.exists()
    assert not any(str(application) in text for text in UNFINISHED.gather(case))
    assert "lacks margin" in scenario.pages(assisted.chief).get(applying.page_of(case)).text
    assert "409" in submit(scenario, door, scenario.staff, path, path, outcome)
    with refused_by_database("an outcome is final"):
        Application.objects.update(outcome="done")


def test_an_auction_has_no_outcome_to_record(scenario, assisted):
    assisted.approve(assisted.auction_form())
    application = scenario.case.applications.get()
    with refused("is_an_auction"):
        applying.record_outcome(
            actor=scenario.staff, application=application, outcome="done", note="x"
        )
