"""The life of a form, with the application as the example."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from rest_framework.test import APIClient

from groundwork import scans
from members import roster
from members.mailing.models import Mail
from members.models import Member, User
from members.paperwork import blanks, filing, reviewing, strangers
from members.paperwork.models import Paper, SealedScan
from members.registration.application import APPLICATION
from oversight import approvals
from tests.members.registration.forms import (
    SCAN,
    application,
    approved,
    change,
    operator,
    review,
    row,
    sent,
)
from tests.refusing import refused, refused_by_database

NEW = "/public/forms/new/application/"
FOLLOWED = "/api/v1/public/form/"


def apply(values, kind="application"):
    return APIClient().post(f"/api/v1/public/forms/new/{kind}/", {"values": values})


def test_an_application_through_the_api_admits_the_institution(scenario):
    filed = apply(application()).json()
    assert Mail.objects.get(to="desk@example.invalid").link == filed["page"]
    staff, url = scenario.api(scenario.staff), f"/api/v1/forms/{filed['id']}/"
    assert staff.get(url).status_code == 404
    upload = {"file": SimpleUploadedFile("form.html", SCAN)}
    scan = Client().post(f"{FOLLOWED}scan/?key={filed['key']}", upload).json()["scan"]
    download = staff.get(url + "scan/")
    assert (download.content, download["Content-Type"]) == (SCAN, "application/pdf")
    approval = (
        f"/api/v1/proposals/{staff.post(url + 'review/', {'scan': scan}).json()['id']}/approval/"
    )
    assert staff.post(approval).json()["code"] == "own_proposal"
    assert not Member.objects.filter(code="NEW").exists()
    assert scenario.api(scenario.approver).post(approval).status_code == 200
    member = Member.objects.get(code="NEW")
    assert (member.authorities, member.contact_name) == (["bonds"], "Operations desk")
    assert [
        (u.username, u.role, u.certificate, u.has_usable_password()) for u in member.users.all()
    ] == [
        ("newt1", "chief_operator", "041@newt1", False),
        ("newt2", "chief_operator", "041@newt2", False),
    ]
    assert Mail.objects.get(to="newt2@example.invalid").link.startswith("/password/set/")
    assert Client().get(FOLLOWED, {"key": filed["key"]}).json()["state"] == "approved"


@pytest.mark.parametrize(
    ("field", "second"),
    [
        ("username", operator("12345")),
        ("username", operator("two", username="new_t")),
        ("username", operator("two", username="新")),
        ("username", operator("two", username="n" * 51)),
        ("username", operator("two", username="NEWT1")),
        ("email", operator("two", email="Newt1@example.invalid")),
        ("certificate", operator("two", certificate="041@newt1")),
        ("certificate", operator("two", certificate="042@two")),
        ("certificate", operator("two", certificate="041")),
        ("name", operator("two", name="Desk\nBcc: other")),
        ("name", operator("two", name=["Desk"])),
        ("username", {}),
    ],
)
def test_it_takes_two_different_operators_with_valid_details(db, field, second):
    answer = apply(application(operators=[operator("newt1"), second]))
    assert answer.status_code == 400
    assert f"operators.1.{field}" in answer.json()["errors"]
    assert not Paper.objects.exists()


def test_a_half_filled_optional_row_is_refused_and_keeps_what_was_typed(db):
    page = Client().post(
        NEW, blanks.flatten(APPLICATION, application()) | {"operators.3.name": "Fourth"}
    )
    assert page.status_code == 400
    assert set(page.context["form"].errors) == {
        f"operators.3.{name}" for name in ("username", "email", "certificate")
    }
    assert 'value="Fourth"' in page.text


def test_a_stranger_gets_the_same_answers_whoever_is_a_member(scenario, chiefs):
    def answers(code, name, username):
        texts = []
        for kind, values in (
            (
                "application",
                application(code=code, name=name, operators=[operator(username), operator("two")]),
            ),
            ("change", change(row("reset", username), code=code, name=name)),
        ):
            filed = apply(values, kind).json()
            Client().post(
                f"{FOLLOWED}scan/?key={filed['key']}", {"file": SimpleUploadedFile("s", SCAN)}
            )
            text = re.sub(r"<time.*?</time>|value=\"[^\"]*\"", "", Client().get(filed["page"]).text)
            for own in (
                filed["key"],
                filed["number"],
                filed["check_code"],
                name,
                username,
                f">{code}<",
            ):
                text = text.replace(own, "")
            texts.append((filed["member"], text))
        return texts

    assert answers("A", "Bank A", "chief1") == answers("Q", "Bank Q", "nobody1")


def test_a_strangers_forms_are_rate_limited_across_pages_and_api(db, monkeypatch):
    monkeypatch.setattr(strangers, "CHANGES_AN_HOUR", 2)
    assert [apply(application()).status_code for _ in range(3)] == [201, 201, 429]
    assert Client().post(NEW, blanks.flatten(APPLICATION, application())).status_code == 429
    assert Paper.objects.count() == Mail.objects.count() == 2


def test_only_its_own_key_opens_a_form(scenario, chiefs):
    first, second = sent(application()), sent(application())
    own = sent(change(row("unlock", "chief2")), chiefs[0])
    swapped = f"{second.pk}.{first.key.partition('.')[2]}"
    for key in (swapped, str(first.pk), own.key, "", "\0", "é.é"):
        assert Client().get("/public/form/", {"key": key}).status_code == 404
    assert Client().get(first.secret_url).status_code == 200


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"<html>", "not a PDF"), (SCAN + bytes(scans.MAX_BYTES), "larger")],
    ids=["page", "large"],
)
def test_a_wrong_scan_is_refused(db, content, cause):
    upload = {"file": SimpleUploadedFile("form.pdf", content)}
    page = Client().post(f"/public/form/upload/?key={apply(application()).json()['key']}", upload)
    assert (page.status_code, cause in page.text) == (400, True)
    assert not SealedScan.objects.exists()


def test_a_form_that_is_sent_back_is_corrected_and_reviewed_afresh(scenario):
    paper = sent(application())
    proposal = review(scenario, paper)
    with refused("wrong_stage"):
        filing.correct(actor=None, paper=paper, values=application(name="Other"))
    with refused("reason_required"):
        reviewing.send_back(actor=scenario.approver, paper=paper, reason="")
    reviewing.send_back(actor=scenario.approver, paper=paper, reason="The seal is <b>faint")
    assert "The seal is &lt;b&gt;faint" in Client().get(paper.secret_url).text
    assert "The seal is <b>faint" in Mail.objects.first().text
    with refused("already_settled"):
        scenario.approve(proposal)
    corrected = filing.correct(actor=None, paper=paper, values=application(name="Newt Bank Ltd"))
    assert corrected.check_code != paper.check_code
    again = filing.submit(actor=None, paper=paper, file=SCAN)
    with refused("other_scan"):
        review(scenario, paper)
    scenario.approve(review(scenario, again))
    assert Member.objects.get(code="NEW").name == "Newt Bank Ltd"


def test_a_rejected_review_returns_to_staff_and_a_withdrawn_form_ends_its_review(scenario):
    paper = sent(application())
    approvals.reject(proposal=review(scenario, paper), actor=scenario.approver, reason="Internal")
    assert "Internal" not in Client().get(paper.secret_url).text
    proposal = review(scenario, paper)
    filing.withdraw(actor=None, paper=paper)
    with refused("already_settled"):
        scenario.approve(proposal)


def test_the_database_keeps_a_form_as_it_was_sent(scenario):
    sent(application())
    with refused_by_database("while the CCP has it"):
        Paper.objects.update(values={})
    with refused_by_database("reviewed before"):
        Paper.objects.update(state="approved")
    with refused_by_database("append-only"):
        SealedScan.objects.update(content=b"other")


def test_approval_is_refused_if_it_would_do_other_than_was_reviewed(scenario):
    proposal = review(scenario, sent(application()))
    roster.add_member(actor=scenario.staff, code="NEW", name="Newt Bank")
    with refused("changed_meanwhile"):
        scenario.approve(proposal)
    assert not User.objects.filter(username="newt1").exists()


def test_an_institution_on_the_roster_gets_its_operators_and_keeps_the_rest(scenario):
    approved(
        scenario,
        application(code="b", name="bank b", operators=[operator("traderB"), operator("two")]),
    )
    member = Member.objects.get(code="B")
    assert (member.name, member.authorities) == ("Bank B", ["derivatives", "bonds"])
    assert [user.role for user in member.users.all()] == ["chief_operator"] * 2
    assert member.contributions.get().fund == 100


@pytest.mark.parametrize(
    ("code", "values"),
    [
        ("already_registered", {"code": "A", "name": "Bank A"}),
        ("other_name", {"code": "B"}),
        ("other_number", {"name": "Bank B"}),
        ("id_taken", {"operators": [operator("one"), operator("STAFF1")]}),
        (
            "address_taken",
            {"operators": [operator("one"), operator("two", email="dmg1@example.invalid")]},
        ),
    ],
)
def test_staff_are_told_what_stands_in_the_way(scenario, chiefs, code, values):
    paper = sent(application(**values))
    with refused(code):
        review(scenario, paper)
    assert "cannot be approved" in scenario.pages(scenario.staff).get(paper.get_absolute_url()).text


def test_a_form_takes_a_limited_number_of_scans_and_from_its_filer_alone(scenario, chiefs):
    paper = sent(change(authorities=["bonds"]), chiefs[0])
    for _again in range(filing.MAX_SCANS - 1):
        reviewing.send_back(actor=scenario.staff, paper=paper, reason="Faint")
        filing.submit(actor=chiefs[0], paper=paper, file=SCAN)
    reviewing.send_back(actor=scenario.staff, paper=paper, reason="Faint")
    with refused("not_the_filer"):
        filing.submit(actor=None, paper=paper, file=SCAN)
    with refused("too_many_scans"):
        filing.submit(actor=chiefs[0], paper=paper, file=SCAN)
