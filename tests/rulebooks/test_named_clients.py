from copy import deepcopy
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rulebooks.errors import InputError
from rulebooks.losses import allocate_document
from tests.rulebooks.generated_defaults import defaults, repeatable, shuffled
from tests.rulebooks.worked_examples import example


@st.composite
def with_clients(draw):
    case = draw(defaults())
    case["rulebook"] = draw(st.sampled_from(["shch-auction", "shch-pro-rata"]))
    margins = {key: Decimal(draw(st.integers(0, 30_000))) / 100 for key in ("K1", "K2", "K3")}
    case["clients"] = [{"id": key, "margin": str(margin)} for key, margin in margins.items()]
    unnamed = Decimal(case["defaulter"].get("client_margin", 0))
    case["defaulter"]["client_margin"] = str(unnamed + sum(margins.values()))
    for portfolio in case["portfolios"]:
        if key := draw(st.sampled_from([None, "K1", "K1", "K2"])):
            portfolio |= {"account": "client", "client": key}
    return case


@repeatable
@given(with_clients(), st.randoms())
def test_each_client_keeps_its_margin_less_its_own_net_loss(case, random):
    result = allocate_document(case)
    for client in case["clients"]:
        own = [Decimal(p["loss"]) for p in case["portfolios"] if p.get("client") == client["id"]]
        assert result.returned[client["id"]] == max(Decimal(client["margin"]) - sum(own), 0)
    assert sum(line.amount for line in result.lines) + result.uncovered == result.total_loss
    used = sum(line.amount for line in result.lines if line.tier == "client_margin")
    assert used + sum(result.returned.values()) <= result.capacity["client_margin"]
    again = allocate_document(shuffled(case, random))
    assert (again.lines, again.returned) == (result.lines, result.returned)


@repeatable
@given(with_clients())
def test_the_margin_of_a_client_with_no_loss_changes_no_line(case):
    richer = deepcopy(case)
    for record, name in ((richer["clients"][2], "margin"), (richer["defaulter"], "client_margin")):
        record[name] = str(Decimal(record[name]) + 1000)
    assert allocate_document(richer).lines == allocate_document(case).lines


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda case: case["defaulter"].update(client_margin="89.99"), "clients: their margins"),
        (lambda case: case["clients"][0].update(margin="-1"), r"clients\[0\].margin"),
        (lambda case: case["clients"][1].update(id="K1"), "duplicate id"),
        (lambda case: case.pop("clients"), r"portfolios\[0\].client: unknown client"),
        (lambda case: case["portfolios"][0].update(account="house"), "has no client"),
    ],
)
def test_bad_input_is_refused_by_name(spoil, cause):
    case = example("Named clients")
    spoil(case)
    with pytest.raises(InputError, match=cause):
        allocate_document(case)
