import json
from copy import deepcopy
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from auction_platform.drills import checks
from auction_platform.drills.books import Books
from auction_platform.management.commands import drill as command

# The command itself, with a first window that no machine can meet, and a copy of the books kept.
PLAY = """
import dataclasses, json, pathlib
from django.core.management import call_command
from auction_platform.management.commands import drill

def keep(books, check=drill.faults_in):
    pathlib.Path({path!r}).write_text(json.dumps(dataclasses.asdict(books), default=str))
    return check(books)

drill.faults_in, drill.FIRST_WINDOW_SECONDS = keep, 0.02
call_command("drill", url={url!r})
"""


@pytest.fixture(scope="module")
def played(new_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("drill") / "books.json"
    with new_site(demo=False) as site:
        first = site.manage("shell", "-c", PLAY.format(path=str(path), url=site.url))
        second = site.manage("drill", "irs", "--url", site.url, check=False)
    kept = json.loads(path.read_text())
    return first, second, Books(**kept | {"own_loss": Decimal(kept["own_loss"])})


@pytest.fixture
def books(played):
    return deepcopy(played[2])


def test_the_swap_drill_runs_to_its_end(played, books):
    output = played[0].stdout
    assert output.endswith("the books balance.\n")
    # House: -71 + 101.31234567 + 0.6 + 1.5. Clients: 31 - 20.9 + 0.25 - 0.2.
    assert books.own_loss == Decimal("42562345.67")
    assert "42,562,345.67" in output
    assert [len(receipts) for receipts in books.receipts.values()] == [8, 4]


def test_a_window_that_is_too_short_is_called_off_for_a_longer_one(played):
    assert "Staff call the round off" in played[0].stdout


def test_a_withdrawn_bid_and_a_late_one_count_as_none(books):
    house = {
        code: section["standing"]["bidder_class"]
        for code, read in books.statements.items()
        for section in read["portfolios"]
        if section["standing"]["portfolio"] == "House-1"
    }
    assert {code for code in house if house[code] == "non_bidder"} == {"PUDDLE", "DORMOUSE"}


def test_a_database_with_accounts_is_refused(played):
    assert played[1].returncode == 1
    assert "already has accounts" in played[1].stderr


def test_an_unknown_name_lists_the_drills():
    with pytest.raises(CommandError, match=r"no drill called “swaps”\. The drills are: .*irs"):
        call_command("drill", "swaps", url="unused")


def _first(by_round):
    return next(iter(by_round.values()))


def _digests(books):
    return _first(books.closing_records)["content"]["lots"][0]["digests"]


SPOILED = {
    "a lost line": (checks.lines_add_up, lambda b: b.lines.pop()),
    "another total": (checks.lines_add_up, lambda b: b.allocation.update(total_loss="1.00")),
    "provisional": (checks.lines_add_up, lambda b: b.allocation.update(provisional=True)),
    "another charge": (
        checks.statements_agree,
        lambda b: b.statements["DORMOUSE"]["statement"].update(charge="0.01"),
    ),
    "lines left out": (
        checks.statements_agree,
        lambda b: b.statements["DORMOUSE"]["portfolios"].clear(),
    ),
    "no statement": (checks.statements_agree, lambda b: b.statements.pop("DORMOUSE")),
    "another input": (
        checks.input_recomputes,
        lambda b: b.stored_input["ccp"].update(first_tranche="0"),
    ),
    "an altered price": (
        checks.receipts_are_signed,
        lambda b: _first(b.receipts)[0]["content"].update(price="1.00"),
    ),
    "another's signature": (
        checks.receipts_are_signed,
        lambda b: _first(b.receipts)[0].update(signature=_first(b.receipts)[1]["signature"]),
    ),
    "an unpublished key": (checks.receipts_are_signed, lambda b: b.public_keys.clear()),
    "a reordered record": (
        checks.closing_records_hold_the_receipts,
        lambda b: _digests(b).reverse(),
    ),
    "a receipt not listed": (
        checks.closing_records_hold_the_receipts,
        lambda b: _first(b.receipts).append(list(b.receipts.values())[1][0]),
    ),
    "a bid with no receipt": (
        checks.closing_records_hold_the_receipts,
        lambda b: _first(b.receipts).pop(),
    ),
}


@pytest.mark.parametrize(("check", "spoil"), SPOILED.values(), ids=SPOILED)
def test_each_check_can_fail(books, check, spoil):
    assert check in checks.CHECKS.values()
    assert not list(check(books))
    spoil(books)
    assert list(check(books))


def test_books_that_are_one_fen_out_fail_the_command(db, books, monkeypatch, capsys):
    books.own_loss += Decimal("0.01")
    monkeypatch.setattr(command, "script_named", lambda name: lambda drill: None)
    monkeypatch.setattr(command, "read_books", lambda drill: books)
    with pytest.raises(CommandError, match="do not balance"):
        call_command("drill", url="unused")
    assert "FAILED  The lines add up" in capsys.readouterr().out
