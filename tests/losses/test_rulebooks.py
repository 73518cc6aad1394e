"""Choosing a rulebook, entering its inputs, and what the job then makes of them."""

import re
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone, translation

from cases.services import open_case
from groundwork.refusals import Invalid
from losses import finality, jobs, rules, wording
from losses.input_tables import InputTable
from losses.inputs import rules_of
from losses.statements import read_statement
from rulebooks.losses import RULEBOOKS, Step, Tier
from tests.losses.steps import by, choose, enter, make_final, record, sell_at
from tests.refusing import refused

RISKS = {code: {"risks": "CNY:irs=1; USD:irs=1"} for code in "ABCD"}


def open_another(scenario, code):
    return open_case(
        actor=scenario.staff,
        service=scenario.service,
        defaulter=scenario.members[code],
        default_date=timezone.localdate(),
    )


def test_every_tier_and_step_has_its_words():
    assert set(wording.TIERS) == set(Tier)
    with translation.override("zh-hans"):
        assert not any(re.search("Rule|Art|Annex", wording.citation(step)) for step in Step)


def test_a_case_keeps_the_rulebook_that_it_started_with(scenario):
    earlier = scenario.case
    scenario.approve(
        rules.propose_for_service(actor=scenario.staff, service=scenario.service, rulebook="shfe")
    )
    later = open_another(scenario, "D")
    assert [rules_of(case).rulebook for case in (earlier, later)] == ["shch-auction", "shfe"]


def test_a_case_goes_through_every_rulebook_to_every_page(scenario):
    scenario.bid("B", -110)
    sell_at(scenario, -420)
    staff, member = scenario.pages(scenario.staff), scenario.pages(scenario.traders["B"])
    case = scenario.case.get_absolute_url()
    for name in reversed(RULEBOOKS):
        choose(scenario, name)
        allocation = scenario.allocate()
        assert (allocation.rulebook, allocation.total_loss) == (name, 650)
        statement = allocation.statements.get(member__code="B")
        sections = read_statement(scenario.traders["B"], statement.pk).sections
        assert sum(section.charge for section in sections) == statement.charge
        for url in (
            f"{case}what-if/",
            f"{case}rulebook/",
            f"{allocation.get_absolute_url()}lines/",
        ):
            assert staff.get(url).status_code == 200
        assert member.get("/downloads" + statement.get_absolute_url()).status_code == 200
        assert staff.post(f"{case}rulebook/figures/").status_code == 302


def test_lch_meets_the_markets_move_pro_rata_and_the_auction_by_class(scenario):
    choose(scenario, "lch-rates")
    enter(scenario, members=RISKS)
    scenario.portfolio = scenario.load("P1", value=-40)
    for code, price in (("B", -110), ("C", -130)):
        scenario.bid(code, price)
    allocation = sell_at(scenario, -100)
    assert by("portfolio", allocation) == {"(market, house)": 580, "P1": 60}
    assert [each.charge for each in allocation.statements.all()] == [50, 60, 75, 75]


def test_lch_counts_hedging_costs_and_unpaid_amounts_as_market_losses(scenario):
    choose(scenario, "lch-rates")
    scenario.portfolio = scenario.load("P1", value=-40, costs=Decimal(7))
    record(scenario, house_unpaid=3)
    allocation = sell_at(scenario, -100)
    assert by("portfolio", allocation) == {"(market, house)": 590, "P1": 60}
    read = read_statement(scenario.traders["A"], allocation.statements.get(member__code="A").pk)
    assert [each.standing["portfolio"] for each in read.sections] == ["(market, house)", "P1"]


@pytest.mark.parametrize(
    ("code", "inputs"),
    [
        ("bad_inputs", {"members": {"A": {"listed_fund": "5"}, "B": {"listed_fund": "-1"}}}),
        ("bad_inputs", {"members": {"A": {"listed_fund": "NaN"}}}),
        ("bad_inputs", {"members": {"A": {"risks": "CNY:irs=0"}}}),
        ("bad_inputs", {"members": {"A": {"risks": "CNY:irs\0=1"}}}),
        ("bad_inputs", {"members": {"A": {"house": "1; 2"}}}),
        ("bad_inputs", {"portfolios": {"P1": {"currency": "a\0b"}}}),
        ("unknown_row", {"members": {"X": {}}}),
        ("unknown_input", {"figures": {"joint": True, "misspelt": "1"}}),
    ],
)
def test_bad_inputs_are_refused_whole(scenario, code, inputs):
    scenario.load("P1")
    choose(scenario, "lch-rates")
    with refused(code, 400):
        enter(scenario, **inputs)
    stored = rules_of(scenario.case)
    assert stored.case_inputs == stored.member_inputs == stored.portfolio_inputs == {}


def test_a_table_that_is_downloaded_can_be_uploaded_again(scenario):
    scenario.load("House 1")
    members = {"A": {"risks": "CNY:irs=1", "house": "-4; 25", "listed_fund": "1200.50"}}
    for name, given in (("lch-forexclear", {}), ("shch-swap-connect", {}), ("lch-rates", members)):
        choose(scenario, name)
        stored = enter(scenario, figures={"daily_costs": "0; 0"} if given else {}, members=given)
        for rows, language, format in (
            ("members", "en", "csv"),
            ("members", "zh-hans", "xlsx"),
            ("portfolios", "en", "csv"),
        ):
            if (table := InputTable(scenario.case, rows)).declared:
                with translation.override(language):
                    read = table.read(table.write(format)[0], field="file")
                assert len(read) == len(table.owners)
                again = enter(scenario, **{rows: read})
                assert again.member_inputs.get("A", {}) == stored.member_inputs.get("A", {})


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (b"id,gains\nA,house=1\nA,house=2\n", "listed twice"),
        (b"id,gains\nA,house=lots\n", "Row 2"),
        (b"id,gains,earlier_harcuts\nA,house=1,5\n", "earlier_harcuts"),
    ],
)
def test_a_bad_file_is_refused_by_its_place(scenario, file, words):
    answer = scenario.pages(scenario.staff).post(
        f"{scenario.case.get_absolute_url()}rulebook/figures/",
        {"gains_haircut": "yes", "members": SimpleUploadedFile("gains.csv", file)},
    )
    assert (answer.status_code, words in answer.text) == (400, True)
    assert rules_of(scenario.case).case_inputs == {}


def test_the_haircut_shows_by_account_and_its_cap_spans_successive_defaults(scenario):
    gains = {"A": {"gains": "house=300; client 1=100; client 2=-50"}}
    first, second = scenario.case, open_another(scenario, "D")
    for scenario.case, unpaid in ((first, 1300), (second, 5000)):
        enter(scenario, figures={"gains_haircut": True}, members=gains)
        record(scenario, house_unpaid=unpaid)
        jobs.start(actor=scenario.staff, case=scenario.case)
    early = scenario.allocate()
    with refused("not_final", 409):
        finality.propose_final(actor=scenario.staff, allocation=early)

    scenario.case = first
    statement = make_final(scenario).statements.get(member__code="A")
    accounts = read_statement(scenario.traders["A"], statement.pk).haircut_by_account
    assert {row["account"]: row["amount"] for row in accounts} == {"house": 90, "client 1": 30}
    scenario.case = second
    assert by("tier", make_final(scenario))["gains_haircut"] == 2 * 100 - 120


@pytest.mark.parametrize(
    ("rulebook", "risks", "pair"),
    [("lch-rates", "USD:irs=1", "USD"), ("lch-forexclear", "USD/KRW:ndf=1", "USD/KRW")],
)
def test_staff_are_warned_of_a_pool_that_no_members_risks_match(scenario, rulebook, risks, pair):
    def warnings():
        case, staff = scenario.case.get_absolute_url(), scenario.pages(scenario.staff)
        urls = (case, f"{case}rulebook/", scenario.allocate().get_absolute_url())
        return [re.findall(r"who pays: (.*?)\.", staff.get(url).text) for url in urls]

    sell_at(scenario, -100)
    scenario.load("P2")
    assert warnings() == [[]] * 3
    choose(scenario, rulebook)
    assert warnings() == [["P1, P2"]] * 3
    enter(scenario, members={"B": {"risks": risks}}, portfolios={"P1": {"currency": pair}})
    assert warnings() == [["P2"]] * 3
    enter(scenario, portfolios={"P2": {"currency": pair}})
    assert warnings() == [[]] * 3


def test_a_refusal_names_the_member_and_not_its_place_in_the_file(scenario):
    choose(scenario, "lch-rates")
    with pytest.raises(Invalid, match=r"Bank C.*, risks\.CNY:irs: must be positive"):
        enter(scenario, members={"C": {"risks": "CNY:irs=0"}})
