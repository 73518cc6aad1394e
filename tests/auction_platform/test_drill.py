import json
from copy import deepcopy
from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command

from auction_platform.drills import checks
from auction_platform.drills.books import Books
from auction_platform.management.commands import drill as command

# The command itself, for every drill at once on one site, with a copy of its output and its books
# kept. The first window is one that no machine can meet.
PLAY = """
import dataclasses, json, pathlib, threading
from concurrent.futures import ThreadPoolExecutor
from django.core.management import call_command
from auction_platform.management.commands import drill

folder, own = pathlib.Path({folder!r}), threading.local()

def keep(books, check=drill.faults_in):
    (folder / f"{{own.name}}.json").write_text(json.dumps(dataclasses.asdict(books), default=str))
    return check(books)

def start(name, http, say, window, Drill=drill.Drill):
    return Drill(name, http, say, 0.02 if name == "irs" else window)

def play(name):
    own.name = name
    with (folder / f"{{name}}.txt").open("w") as output:
        call_command("drill", name, url={url!r}, stdout=output)

drill.faults_in, drill.Drill, drill.require_no_accounts = keep, start, lambda: None
with ThreadPoolExecutor() as pool:
    list(pool.map(play, {names!r}))
"""
NAMES = ("irs", "fx", "bond", "collateral", "client-default", "porting")


@pytest.fixture(scope="module")
def played(new_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("drills")
    with new_site(demo=False) as site:
        site.manage("shell", "-c", PLAY.format(folder=str(folder), url=site.url, names=NAMES))
        again = site.manage("drill", "irs", "--url", site.url, check=False)
    return SimpleNamespace(
        output={name: (folder / f"{name}.txt").read_text() for name in NAMES},
        books={kept.stem: _books(json.loads(kept.read_text())) for kept in folder.glob("*.json")},
        again=again,
    )


def _books(kept):
    return Books(**kept | {name: Decimal(kept[name]) for name in ("own_loss", "own_margin")})


@pytest.fixture
def books(played):
    return deepcopy(played.books["irs"])


@pytest.mark.parametrize(
    ("name", "loss", "margin", "parts"),
    [
        # Dollars: -25 + 41.87654321 + 0.35. Euros: 5 - 1.25. Unpaid: 0.8.
        ("fx", "21776543.21", "10000000", 2),
        # Treasury: 505 - (99.55 + 119.34 + 79.52) - 198.2. Railway: 101 - 58.35 - 38.75.
        # Repo: 400 - 400.28 / (1 + 0.023 * 14 / 365).
        ("bond", "12362812.48", "5000000", 5),
        # Swaps: -12 + 45.5 + 0.4. Margin: 3 + (9.98 + 7.968) + (6.965875 + 4.9725).
        ("collateral", "33900000.00", "32886375", 1),
        # House: -20 + 33. The defaulting client: 3 - 1.75. Margin: 6 + 5, less 3 that is ported.
        ("porting", "14250000.00", "8000000", 2),
    ],
)
def test_the_other_drills_run_to_their_ends(played, name, loss, margin, parts):
    books = played.books[name]
    assert played.output[name].endswith("the books balance.\n")
    assert (books.own_loss, books.own_margin) == (Decimal(loss), Decimal(margin))
    assert len(books.stored_input["portfolios"]) == parts


def test_the_auctioned_client_gets_back_what_its_own_loss_leaves(played):
    assert played.books["porting"].allocation["returned"] == {"KITE": "750000.00"}


def test_the_swap_drill_runs_to_its_end(played, books):
    output = played.output["irs"]
    assert output.endswith("the books balance.\n")
    # House: -71 + 101.31234567 + 0.6 + 1.5. Clients: 31 - 20.9 + 0.25 - 0.2.
    assert books.own_loss == Decimal("42562345.67")
    assert "42,562,345.67" in output
    assert [len(receipts) for receipts in books.receipts.values()] == [8, 4]


def test_a_clients_default_ends_in_its_clearing_members_loss(played):
    output = played.output["client-default"]
    assert output.endswith("the books balance.\n")
    # -18 + 25.25 + 0.1.
    assert "its loss: 7,350,000.00" in output


def test_a_window_that_is_too_short_is_called_off_for_a_longer_one(played):
    assert "Staff call the round off" in played.output["irs"]


def test_a_withdrawn_bid_and_a_late_one_count_as_none(books):
    house = {
        code: section["standing"]["bidder_class"]
        for code, read in books.statements.items()
        for section in read["portfolios"]
        if section["standing"]["portfolio"] == "House-1"
    }
    assert {code for code in house if house[code] == "non_bidder"} == {"PUDDLE", "DORMOUSE"}


def test_a_database_with_accounts_is_refused(played):
    assert played.again.returncode == 1
    assert "already has accounts" in played.again.stderr


def test_an_unknown_name_lists_the_drills():
    with pytest.raises(CommandError, match=r"no drill called “swaps”\. The drills are: .*irs"):
        call_command("drill", "swaps", url="unused")


def _first(by_round):
    return next(iter(by_round.values()))


def _digests(books):
    return _first(books.closing_records)["content"]["lots"][0]["digests"]


SPOILED = {
    "an edited export": (checks.export_replays, lambda b: b.export["content"]["trail"].pop()),
    "a lost line": (checks.lines_add_up, lambda b: b.lines.pop()),
    "another total": (checks.lines_add_up, lambda b: b.allocation.update(total_loss="1.00")),
    "provisional": (checks.lines_add_up, lambda b: b.allocation.update(provisional=True)),
    "margin left out": (checks.margin_is_counted, lambda b: b.allocation["tiers"].clear()),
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
