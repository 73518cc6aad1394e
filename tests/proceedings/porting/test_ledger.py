from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from cases.opening import propose_discard
from cases.services import record_resources
from cases.slots import UNFINISHED
from members.mailing.models import Mail
from members.paperwork import filing, reviewing
from members.paperwork.models import Paper
from members.roster import add_service
from proceedings.porting import ledger, opening
from proceedings.porting.client_list import COLUMNS, read_clients, template_file
from proceedings.porting.models import Porting
from proceedings.porting.standing import APPLICATION, COMPLETION, LEDGER, SHORTFALL, Book
from tables.problems import Unreadable
from tests.members.registration import forms
from tests.proceedings.porting.played import HEADER, ROWS, Played, row

NEW = "/forms/new/client-ledger/"
SOUND = ROWS[:2]


def upload(text):
    return SimpleUploadedFile("clients.csv", (HEADER + text).encode())


def test_a_case_without_clients_has_no_porting(scenario):
    case = scenario.case
    assert not Porting.objects.exists()
    assert not case.deadlines.filter(key__startswith="porting").exists()
    assert "Porting" not in scenario.pages(scenario.staff).get(case.get_absolute_url()).text
    assert scenario.load("C", account="client").can_be_offered


def test_a_general_members_default_asks_for_the_ledger_in_two_hours(played):
    deadline = played.case.deadlines.get(key=LEDGER)
    assert deadline.member == played.case.defaulter
    assert round((deadline.due_at - played.case.permanent_at) / timedelta(minutes=1)) == 120
    assert "The defaulter's clients are not yet listed (Art. 11)." in UNFINISHED.gather(played.case)


def test_staff_begin_porting_once_and_can_end_it_while_nobody_is_listed(scenario, refused):
    played, staff = Played(scenario, begin=False), scenario.staff
    portfolio = scenario.load("C", account="client")
    assert "Begin porting" in scenario.pages(staff).get(played.case.get_absolute_url()).text
    porting = opening.begin(actor=staff, case=played.case)
    assert played.case.portfolios.get().status == "reserved"
    with refused("cannot_begin_porting", "begun already"):
        opening.begin(actor=staff, case=played.case)
    scenario.approve(opening.propose_end(actor=staff, porting=porting, reason="None on record"))
    assert LEDGER not in played.standing_deadlines()
    with refused("no_porting"):
        played.hand_in()
    scenario.announce(portfolio)
    with refused("cannot_begin_porting", "too late"):
        opening.begin(actor=staff, case=played.case)


def test_only_a_member_of_a_service_clears_for_clients_in_it(scenario, refused):
    other = add_service(actor=scenario.staff, code="FX", name="FX")
    with refused("not_a_member"):
        opening.mark_general(actor=scenario.staff, member=scenario.members["A"], services=[other])


def test_a_ledger_that_adds_up_stands_and_each_client_is_reminded(played, refused):
    paper = played.hand_in()
    assert "meets Art. 12" in str(reviewing.effect_of(paper))
    played.accept(paper)
    assert Book(played.porting).margins.of == {"K1": 100, "K2": 60, "K3": 40}
    assert played.standing_deadlines() == {APPLICATION, COMPLETION}
    mails = {mail.to: mail for mail in Mail.objects.filter(code="porting.reminder")}
    assert "Apply by" in mails["k1@example.invalid"].text
    assert "close out all your contracts" in mails["k3@example.invalid"].text
    assert mails["k1@example.invalid"].link == played.client().secret_url
    with refused("clients_listed"):
        opening.propose_end(actor=played.s.staff, porting=played.porting, reason="None")


@pytest.mark.parametrize(
    ("rows", "article", "margins"),
    [
        ([row("K1", 150, 90, 95), row("K2", 100, 70, 60)], "12(i)", {"K1": 90, "K2": 60}),
        ([row("K1", 50, 60, 70), row("K2", 100, 80, 80)], "12(ii)", {"K1": 60, "K2": 100}),
        (
            [row("K1", 190, 90, 90), row("K3", 10, 30, 40, "defaulting")],
            "12(iii)",
            {"K1": 90, "K3": 30},
        ),
    ],
)
def test_a_ledger_that_breaks_art_12_is_named_and_the_formula_decides(
    played, rows, article, margins
):
    paper = played.hand_in(rows)
    assert f"Art. {article})" in str(reviewing.effect_of(paper))
    played.accept(paper)
    assert Book(played.porting).margins.of == margins
    assert (SHORTFALL in played.standing_deadlines()) == (article != "12(iii)")


def test_the_ledger_is_not_approved_before_the_account_is_recorded(played, refused):
    record_resources(actor=played.s.staff, case=played.case, client_margin=Decimal(0))
    paper = played.hand_in()
    with refused("no_client_margin", "Art. 12(i)"):
        played.accept(paper)


def test_a_ledger_is_judged_by_when_it_first_came_in(played, refused):
    paper = played.hand_in()
    draft = filing.fill_in(actor=played.chief, kind=ledger.LEDGER_FORM, values=played.ledger())
    played.miss(LEDGER)
    with refused("deadline_missed", "Art. 11"):
        filing.submit(actor=played.chief, paper=draft, file=forms.SCAN)
    assert not draft.scans.exists()
    with refused("defaulter_first", "comes first"):
        ledger.propose_own_list(actor=played.s.staff, porting=played.porting, file=SOUND)
    reviewing.send_back(actor=played.s.staff, paper=paper, reason="No seal")
    played.accept(filing.submit(actor=played.chief, paper=paper, file=forms.SCAN))
    assert played.porting.source == "defaulter"


def test_without_a_ledger_staff_list_all_as_non_defaulting_until_one_comes(played, refused):
    def propose(rows):
        file = played.own_rows(rows)
        return ledger.propose_own_list(actor=played.s.staff, porting=played.porting, file=file)

    with refused("defaulter_first", "has until"):
        propose(SOUND)
    played.miss(LEDGER)
    with refused("all_non_defaulting", "Art. 11"):
        propose(ROWS)
    proposal = propose([*SOUND, row("K3", 0, 40, 40)])
    page = played.s.pages(played.s.approver).get(played.porting.get_absolute_url())
    assert "k3@example.invalid" in page.text
    played.s.approve(proposal)
    key, portfolio = played.client().key, played.load("K3")
    assert (played.standing("K3").margin, portfolio.status) == (40, "reserved")

    with refused("clients_missing", "K3"):
        played.hand_in(SOUND)
    played.listed()
    portfolio.refresh_from_db()
    assert (played.client("K3").defaulting, portfolio.status) == (True, "new")
    assert played.client().key == key
    played.s.announce(portfolio)
    with refused("list_in_use"):
        played.hand_in()


def test_the_form_takes_a_file_and_typed_rows_and_keeps_the_file_when_corrected(played):
    pages = played.s.pages(played.chief)
    typed = {f"typed.0.{name}": value for name, value in row("K2", 60).items()}
    values = {**played.ledger(), **typed}
    file = upload('007,<b>Kettle</b>,未违约,k@example.invalid,"1,140.00",1,1\n')
    assert pages.post(NEW, values | {"clients": file}).status_code == 302
    paper = Paper.objects.get()
    del values["clients"]
    assert pages.post(f"/forms/{paper.pk}/correct/", values).status_code == 302
    sheet = pages.get(f"/forms/{paper.pk}/print/").text
    assert all(text in sheet for text in ("007", "&lt;b&gt;Kettle", "1,140.00", "Fund K2"))


BAD_FILES = [
    ("", "no clients below the header"),
    ("K1,Kettle,Sound,k@example.invalid,1,1,1\n", "Write one of"),
    ("K1,Kettle,Defaulting,nowhere,1,1,1\n", "Row 2, Email"),
    ("K 1,Kettle,Defaulting,k@example.invalid,1,1,1\n", "Use letters, digits"),
    ("K1,Kettle,Defaulting,k@example.invalid,-1,1,1\n", "cannot be negative"),
    ("K1,A,Defaulting,k@example.invalid,1,1,1\nTotal,,,,2,1,1\n", "rows add up to"),
    (
        "K1,A,违约,k@example.invalid,1,1,1\nk1,B,违约,l@example.invalid,1,1,1\n",
        "more than once",
    ),
]


def test_a_bad_file_is_refused_with_its_cause(played):
    pages = played.s.pages(played.chief)
    for text, cause in BAD_FILES:
        answer = pages.post(NEW, played.ledger(upload(text)))
        assert (answer.status_code, cause in answer.text) == (400, True), cause
    assert not Paper.objects.exists()


def test_the_api_takes_the_rows_of_a_file_and_refuses_others(played):
    api = played.s.api(played.chief)
    file = upload("K1,Kettle,Non-defaulting,k@example.invalid,200,1,1\n")
    rows = api.post("/api/v1/porting/client-rows/", {"file": file}, "multipart").json()["clients"]

    def send(clients, **more):
        return api.post("/api/v1" + NEW, {"values": played.ledger(clients) | more}, format="json")

    for bad in ([], "text", [1], [{**rows[0], "x": 1}], [{**rows[0], "name": ["a"]}], rows * 2001):
        assert send(bad).status_code == 400
    assert send(rows, case="D-9").json()["code"] == "no_porting"
    assert send(rows).json()["values"]["clients"][0]["ledger"] == "200.00"


@pytest.mark.parametrize("language", ["en", "zh-hans"])
def test_the_template_is_read_once_it_is_filled_in(language):
    with translation.override(language):
        blank = template_file("csv").content
    with pytest.raises(Unreadable):
        read_clients(blank)
    filled = read_clients(blank + b"K1,Kettle,Defaulting,Desk,010,+86 139,k@example.invalid,3,2,1")
    assert set(filled[2]) == {column.key for column in COLUMNS}


def test_the_overview_makes_as_many_queries_for_a_hundred_clients(played):
    pages, counts = played.s.pages(played.s.staff), []
    for size in (2, 101):
        played.listed([row(f"K{number}", 1) for number in range(size)])
        with CaptureQueriesContext(connection) as queries:
            assert "Fund K1" in pages.get(played.porting.get_absolute_url()).text
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_a_case_stays_once_its_clients_have_been_written_to(played, refused):
    played.listed()
    with refused("case_announced"):
        propose_discard(actor=played.s.staff, case=played.case, reason="An error")
