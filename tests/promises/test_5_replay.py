"""The auditor's export of a case, the command that replays it, and the check of a database."""

import io
import json
import os
import re
import subprocess
import sys
from datetime import timedelta
from decimal import Decimal
from unittest.mock import ANY

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from bidding import deciding, holdings, proofs
from bidding.models import Award, RankedBid
from cases.services import open_case
from losses import jobs
from losses.models import Allocation, Line, Statement
from losses.replay.allocations import check_latest_input
from losses.replay.exporting import export
from oversight.models import AuditEntry
from rulebooks.losses import RULEBOOKS
from tests.bidding.bonds import award, bond, ladder
from tests.losses.steps import choose, record
from tests.proceedings.linked.link import Linked
from tests.promises.tampering import add, behind_the_triggers, change, drop


def run(*arguments):
    output = io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=output)
    except CommandError as error:
        return f"{output.getvalue()}exit 1: {error}"
    return output.getvalue()


def exported(scenario):
    return scenario.api(scenario.auditor).get(f"/api/v1/cases/{scenario.case.pk}/export/").json()


@pytest.fixture
def files(scenario, client, tmp_path):
    def save(document=None):
        (tmp_path / "keys").write_bytes(client.get("/api/v1/keys/").content)
        (tmp_path / "case").write_text(json.dumps(document or exported(scenario)))
        return "replay_case", tmp_path / "case", "--keys", tmp_path / "keys"

    return save


@pytest.fixture
def replay(files):
    return lambda document=None: run(*files(document))


@pytest.fixture
def bids(scenario):
    """A wins with its second bid, B is short, and C withdraws."""
    made = [scenario.bid(*each).bid for each in (("A", -600), ("B", -450), ("A", -420), ("C", -1))]
    scenario.withdraw("C")
    return made


@pytest.fixture
def sold(scenario, bids):
    scenario.sell()
    return scenario.allocate()


def test_a_case_replays_with_no_database_and_no_key(scenario, sold, files):
    auditor, case = scenario.pages(scenario.auditor), scenario.case
    link = re.search(r'href="([^"]+)">Export the case', auditor.get(case.get_absolute_url()).text)
    arguments = files(auditor.get(link[1]).json())
    assert AuditEntry.objects.first().code == "look.export"
    environment = {"PATH": os.environ["PATH"], "DATABASE_URL": "postgresql://%2Fnone/none"}
    done = subprocess.run(
        [sys.executable, "manage.py", *arguments], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == (
        f"Round {case}-R1: holds\nAllocation {case} v1: holds\nThe case replays.\n"
    )
    assert run("verify_database").endswith("The database holds.\n")


def test_a_lot_is_exported_with_its_bids_only_once_it_is_decided(scenario, replay):
    scenario.announce(scenario.portfolio, scenario.load("P2"))
    first, second = scenario.round.lots.all()
    scenario.bid("A", -100, lot=first)
    scenario.bid("A", "-7654321.09", lot=second)
    assert replay().endswith("has not been unsealed (announced).\nThere is nothing to replay.\n")
    scenario.sell(first)
    assert "7654321" not in json.dumps(exported(scenario))
    output = replay()
    assert "P2 is not decided yet" in output
    assert output.endswith("v1 has no lines yet.\nThe case replays.\n")


def test_every_rulebook_and_every_earlier_version_replays(scenario, sold, replay):
    record(scenario, house_unpaid=7, client_unpaid=5)
    for name in reversed(RULEBOOKS):
        choose(scenario, name)
        scenario.allocate()
        assert replay().endswith("holds\nThe case replays.\n"), name


def test_a_market_loss_that_the_cases_figures_do_not_give_is_named(scenario, sold):
    choose(scenario, "lch-rates")
    given, case = scenario.allocate().input, export(scenario.case)["content"]

    def faults():
        return [text for text in check_latest_input(given, case, []) if "market" in text]

    assert not faults()
    case["parts"][0]["costs"] = "0.01"
    assert faults()


def test_a_case_with_no_auction_replays(scenario, replay):
    record(scenario, house_unpaid=700)
    jobs.start(actor=scenario.staff, case=scenario.case)
    scenario.allocate()
    assert replay().endswith("v1: holds\nThe case replays.\n")


def test_a_bid_that_was_passed_over_is_noted_and_a_defaulters_is_not(scenario, replay):
    for code, price in zip("ABCD", (-100, -110, -120, -130), strict=True):
        scenario.bid(code, price)
    fail = {"actor": scenario.staff, "service": scenario.service}
    open_case(**fail, defaulter=scenario.members["A"], default_date=scenario.case.default_date)
    scenario.unseal()
    open_case(**fail, defaulter=scenario.members["B"], default_date=scenario.case.default_date)
    scenario.sell(rank=3, reason="Cannot settle")
    scenario.allocate()
    assert replay().endswith("passed over. The reason: 'Cannot settle'\nThe case replays.\n")


@pytest.mark.parametrize("lowest_wins", [False, True])
def test_a_lot_in_parts_replays_through_a_cutoff_a_forfeit_and_a_close_out(
    scenario, replay, lowest_wins
):
    portfolio = bond(scenario, terms={"method": "dutch"}, lowest_wins=lowest_wins)
    scenario.announce(portfolio)
    ladder(scenario, "A", ("100.1", 200), ("99.9", 300))
    ladder(scenario, "B", ("100", 100))
    award(scenario, cutoff=Decimal(100), reason="Too far")
    holdings.forfeit(scenario.lot.awards.get(member__code="B"))
    scenario.announce(portfolio)
    ladder(scenario, "C", ("100", 100))
    scenario.unseal()
    later = {"next_round_at": scenario.round.now + timedelta(hours=1), "reason": "Too little"}
    scenario.approve(deciding.propose_failure(actor=scenario.staff, lot=scenario.lot, **later))
    holdings.close_out(portfolio, kind="cash_settlement", amount=Decimal(990_000), volume=100)
    record(scenario, house_unpaid=1)
    assert len(scenario.allocate().input["portfolios"]) == 3
    assert replay().endswith("'Too little'\nThe case replays.\n")


def test_an_auction_for_a_linked_ccp_replays(scenario, replay):
    (linked := Linked(scenario)).offer()
    for code, price in {"A": -120, "B": -110, "C": -100}.items():
        scenario.bid(code, price)
    scenario.close()
    linked.screen(C=0)
    scenario.unseal()
    linked.agree(1)
    scenario.approve(linked.check())
    output = replay()
    assert "C was disqualified" in output
    assert "a valid bid was passed over" in output
    assert output.endswith("The case replays.\n")


def update(model, **values):
    with behind_the_triggers():
        model.objects.filter(pk=model.objects.order_by("pk").last().pk).update(**values)


def forge_input(scenario, **values):
    given = scenario.case.allocations.get().input
    given["portfolios"][0].update(values)
    update(Allocation, input=given)


def test_whatever_is_altered_after_the_sale_is_caught(scenario, bids, sold, replay):
    replaced, losing, *_others = bids
    other = scenario.members["D"]
    alterations = [
        ("was altered", lambda: change(losing, member=other)),
        ("it is not in the closing record", lambda: change(losing, -421)),
        ("no bid has that digest", lambda: change(replaced, -601)),
        ("the signature does not match", lambda: change(losing, signature=replaced.signature)),
        ("no bid has that digest", lambda: drop(replaced)),
        ("no bid has that digest", lambda: drop(losing)),
        ("was altered", lambda: add(losing, member=other)),
        ("it is not in the closing record", lambda: add(losing, -500, member=other)),
        ("the ranking does not follow", lambda: update(RankedBid, price=-430)),
        ("the awards do not follow", lambda: update(Award, member=other)),
        ("the awards do not follow", lambda: update(Award, amount=-500)),
        ("prices in its input do not", lambda: forge_input(scenario, bids={"A": "-420.00"})),
        ("and the awards give 960.00", lambda: forge_input(scenario, loss="961.00")),
        ("its lines do not follow", lambda: update(Line, payer="A")),
        ("its totals do not follow", lambda: update(Allocation, uncovered=1)),
        ("the statement of D says", lambda: update(Statement, charge=1)),
    ]
    for expected, alter in alterations:
        mark = connection.savepoint()
        alter()
        output = replay()
        assert expected in output, output
        assert output.endswith("exit 1: The case does not replay.")
        connection.savepoint_rollback(mark)


def test_an_earlier_version_and_the_contributions_are_checked_too(scenario, sold, replay):
    given = sold.input
    given["portfolios"][0]["bids"]["D"] = "-421.00"
    given["members"][0]["fund"] = "1.00"
    update(Allocation, input=given)
    record(scenario, house_unpaid=1)
    assert re.search(
        r"v1: FAILED\n  the fund of A .*\n  P1: the prices .*v2: holds", replay(), re.S
    )


@pytest.mark.parametrize(
    ("alter", "expected"),
    [
        (drop, "is in the audit trail, and is gone"),
        (lambda bid: add(bid, -500), "is not in the audit trail"),
    ],
)
def test_a_bid_dropped_or_added_before_the_unsealing_is_caught(
    scenario, bids, replay, alter, expected
):
    alter(bids[1])
    scenario.sell()
    assert expected in replay()
    assert expected in run("verify_database")


def test_an_edited_export_or_a_wrong_file_fails_by_name(scenario, sold, replay):
    document = exported(scenario)
    document["content"]["survivors"].pop()
    assert "case: the signature does not match" in replay(document)
    assert "not a signed document of the format auction-case/1" in replay([1])
    assert "is not laid out as auction-case/1" in replay(proofs.sign(proofs.CASE, {"rounds": 1}))


def test_the_check_of_a_database_finds_faults_while_bids_are_sealed(scenario, bids):
    change(bids[0], member=scenario.members["D"])
    drop(bids[1])
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE losses_line DISABLE TRIGGER fits")
        cursor.execute("DROP TRIGGER append_only ON bidding_award")
    assert [line.strip() for line in run("verify_database").splitlines() if line[0] == " "] == [
        "the trigger append_only on bidding_award is missing or switched off",
        "the trigger fits on losses_line is missing or switched off",
        f"bid {bids[0]} was altered, or its key is not in SEALING_KEYS",
        f"bid {bids[1]} is in the audit trail, and is gone",
    ]
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM django_migrations WHERE app = 'sessions'")
    assert "not of this release: sessions.0001" in run("verify_database")


def field_names(value):
    """Those that the format fixes."""
    if isinstance(value, list):
        return set().union(*map(field_names, value))
    if not isinstance(value, dict):
        return set()
    open_ended = ("closing_record", "receipts", "input", "charges", "data")
    return {*value} | field_names([value[name] for name in value if name not in open_ended])


def test_the_export_has_the_documented_fields_and_no_others(scenario, settings):
    scenario.announce(portfolio := bond(scenario))
    ladder(scenario, "A", ("100", 100))
    award(scenario)
    scenario.lot.overlooked.create(
        member=scenario.members["B"], price=99, received_at=scenario.round.opens_at
    )
    holdings.close_out(portfolio, kind="cash_settlement", amount=Decimal(1))
    scenario.allocate()
    document = exported(scenario)
    envelope = dict.fromkeys(("content", "digest", "key_id", "signature"), ANY)
    assert document == {"format": "auction-case/1", **envelope}
    page = (settings.BASE_DIR / "docs" / "replay.md").read_text()
    documented = re.findall(r"^\| [^|]+ \| ([^|]+) \|", page.partition("## The file")[2], re.M)
    assert field_names(document["content"]) == set(re.findall(r"`(\w+)`", " ".join(documented)))
