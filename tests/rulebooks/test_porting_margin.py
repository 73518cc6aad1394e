from hypothesis import given
from hypothesis import strategies as st

from rulebooks.porting_margin import Client, port_margin
from tests.rulebooks.generated_defaults import repeatable

fen = st.integers(0, 5)


@repeatable
@given(st.lists(st.tuples(st.booleans(), fen, fen, fen), max_size=4), st.integers(-3, 3))
def test_the_transfers_follow_the_article_case_by_case(rows, discrepancy):
    clients = [Client(str(number), *row) for number, row in enumerate(rows)]
    ledger = sum(client.ledger for client in clients)
    balance = max(ledger + discrepancy, 0)
    sound = {str(n): row[1:] for n, row in enumerate(rows) if not row[0]}
    defaulting = [(held, min(requirements)) for bad, held, *requirements in rows if bad]
    db, dm = sum(held for held, _ in defaulting), sum(lower for _, lower in defaulting)
    larger = {key: max(nb, min(requirements)) for key, (nb, *requirements) in sound.items()}
    if (
        balance == ledger
        and all(nb >= at_default for nb, _, at_default in sound.values())
        and all(held >= lower for held, lower in defaulting)
    ):
        basis, transfers = "ledger", {key: row[0] for key, row in sound.items()}
    elif sum(larger.values()) > balance - (dm if db < dm else db):
        basis, transfers = "requirement", {key: min(row[1:]) for key, row in sound.items()}
    else:
        basis, transfers = "larger", larger

    margin = port_margin(balance, clients[::-1])
    assert margin.basis == basis
    assert {key: amount * 100 for key, amount in margin.transfers.items()} == transfers
    assert margin.shortfall * 100 == max(sum(transfers.values()) - balance, 0)


def test_a_sound_client_must_reach_its_requirement_at_the_default():
    client = Client("A", False, ledger=5, requirement_last_call=4, requirement_at_default=6)
    assert port_margin(5, [client]).basis == "larger"
