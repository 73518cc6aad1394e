import pytest

from members.mailing.models import Mail
from members.models import Member, Notice, User
from members.registration.operators import active_chiefs
from members.signin import lockout
from members.signin.models import Guard
from tests.members.registration.forms import appoint, approved, change, operator, review, row, sent
from tests.promises.racing import finish, in_flight, start_blocked
from tests.refusing import refused


def chief_ids(scenario):
    return [chief.username for chief in active_chiefs(scenario.members["A"])]


def test_replacing_a_chief_operator_is_one_request(scenario, chiefs):
    api = scenario.api(chiefs[1])
    with refused("too_few_chiefs"):
        sent(change(row("log_out", "chief2")), chiefs[0])
    approved(
        scenario, change(row("log_out", "chief2"), operator("chief3", change="add")), chiefs[0]
    )
    assert chief_ids(scenario) == ["chief1", "chief3"]
    assert api.get("/api/v1/me/").status_code == 401
    assert Mail.objects.filter(to="chief3@example.invalid", code="mail.password.body").count() == 1


@pytest.mark.django_db(transaction=True)
def test_two_racing_approvals_cannot_leave_one_chief_operator(scenario, chiefs):
    appoint(scenario, scenario.members["A"], "chief3")
    first, second = (
        review(scenario, sent(change(row("log_out", name)))) for name in ("chief2", "chief3")
    )
    with in_flight(lambda: scenario.approve(first)):
        racing = start_blocked(lambda: scenario.approve(second))
    assert finish(racing) == "too_few_chiefs"
    assert chief_ids(scenario) == ["chief1", "chief3"]


def test_operators_who_cannot_sign_in_get_back_by_a_public_form(scenario, chiefs):
    Guard.objects.update_or_create(user=chiefs[0], defaults={"wrong_codes": lockout.TRIES})
    assert lockout.is_locked(chiefs[0])
    moved = row("details", "chief2", email="moved@example.invalid")
    approved(scenario, change(row("unlock", "chief1"), row("reset", "chief2"), moved))
    assert not lockout.is_locked(chiefs[0])
    assert not User.objects.get(username="chief2").has_usable_password()
    assert Mail.objects.get(code="mail.password.body").to == "moved@example.invalid"
    assert "filed without signing in" in str(Notice.objects.get(member__code="A"))


def test_certificate_authority_name_and_contact_change_together(scenario, chiefs):
    rows = (
        row("certificate", "chief1", certificate="041@new"),
        row("details", "chief1", name="Head"),
    )
    more = {"authorities": ["bonds"], "new_name": "Bank A Ltd", "contact_phone": "021 0000 0000"}
    approved(scenario, change(*rows, **more), chiefs[1])
    member, chief = Member.objects.get(code="A"), User.objects.get(username="chief1")
    assert (chief.certificate, chief.name) == ("041@new", "Head")
    assert (member.name, member.contact_phone) == ("Bank A Ltd", "021 0000 0000")
    assert member.authorities == ["derivatives", "bonds"]


@pytest.mark.parametrize(
    ("code", "values"),
    [
        ("no_change", change()),
        ("invalid", change(row("add", "chief3"))),
        ("invalid", change(row("certificate", "chief1"))),
        ("invalid", change(row("unlock", "chief1", certificate="041@x"))),
        ("invalid", change(row("log_out", "chief1"), operator("chief1", change="add"))),
        ("already_chief", change(operator("chief1", change="add"))),
        ("id_taken", change(operator("traderB", change="add"))),
        ("not_a_chief", change(row("reset", "traderA"))),
        ("not_a_chief", change(row("reset", "staff1"))),
        ("same_person", change(row("certificate", "chief1", certificate="041@chief2"))),
        ("other_institution", change(authorities=["bonds"], code="B", name="Bank B")),
    ],
)
def test_an_impossible_change_is_refused(chiefs, code, values):
    with refused(code):
        sent(values, chiefs[0])


def test_a_public_form_cannot_reach_another_institutions_operator(scenario, chiefs):
    paper = sent(change(row("reset", "chief1", email="x@example.invalid"), code="B", name="Bank B"))
    with refused("not_a_chief"):
        review(scenario, paper)


def test_a_corrected_address_ends_the_link_that_went_astray(scenario, chiefs, client):
    approved(scenario, change(operator("chief3", change="add", email="slip@example.invalid")))
    approved(scenario, change(row("details", "chief3", email="right@example.invalid")))
    links = {mail.to: mail.link for mail in Mail.objects.filter(code="mail.password.body")}
    assert client.get(links["slip@example.invalid"]).status_code == 404
    assert client.get(links["right@example.invalid"]).status_code == 200


def test_a_traders_token_does_not_become_a_chief_operators(scenario, chiefs):
    trader = scenario.traders["A"]
    api = scenario.api(trader)
    assert api.get("/api/v1/me/").status_code == 200
    approved(scenario, change(operator(trader.username, change="add", email=trader.email)))
    assert trader.username in chief_ids(scenario)
    assert api.get("/api/v1/me/").status_code == 401


def test_a_public_form_for_an_unknown_account_number_cannot_be_reviewed(scenario):
    paper = sent(change(authorities=["bonds"], code="NOBODY"))
    with refused("unknown_institution"):
        review(scenario, paper)
