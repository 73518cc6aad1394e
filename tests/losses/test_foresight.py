"""The pure arithmetic of What is at stake and What if, against the real allocation."""

from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from rulebooks.foresight.ceilings import Contribution, assured_cover, ceilings
from rulebooks.foresight.thresholds import first_touches
from rulebooks.losses import allocate_document
from rulebooks.money import from_fen

FEN = Decimal("0.01")
amounts = st.integers(0, 12) | st.integers(0, 5000)


@st.composite
def defaults(draw):
    """Amounts are in fen."""
    members = {code: (draw(amounts), draw(amounts)) for code in "ABCDE"[: draw(st.integers(1, 5))]}
    bids = st.dictionaries(st.sampled_from(sorted(members)), st.sampled_from([0, 0, -1, -7, 3]))
    portfolio = st.fixed_dictionaries(
        {
            "account": st.sampled_from(["house", "client"]),
            "risk": st.integers(1, 9),
            "loss": st.integers(-500, 40) | st.integers(0, 20000),
            "bids": bids,
        }
    )
    held = {name: draw(amounts) for name in ("house", "client", "fund", "tranche")}
    return held, members, draw(st.lists(portfolio, min_size=1, max_size=3))


def document(held, members, portfolios):
    return {
        "rulebook": "shch-auction",
        "defaulter": {
            "house_margin": from_fen(held["house"]),
            "client_margin": from_fen(held["client"]),
            "default_fund": from_fen(held["fund"]),
        },
        "ccp": {"first_tranche": from_fen(held["tranche"])},
        "members": [
            {"id": code, "fund": from_fen(fund), "supplementary": from_fen(more)}
            for code, (fund, more) in members.items()
        ],
        "portfolios": [
            row | {"id": f"P{n}", "loss": from_fen(row["loss"]), "winning_price": 0}
            for n, row in enumerate(portfolios)
        ],
    }


@settings(max_examples=200, deadline=None)
@given(defaults())
def test_the_real_charge_never_passes_what_was_said_to_be_at_stake(default):
    held, members, portfolios = default
    lot = portfolios[0]
    share = Fraction(lot["risk"], sum(row["risk"] for row in portfolios))
    in_account = sum(row["risk"] for row in portfolios if row["account"] == lot["account"])
    cover = assured_cover(
        margin=held[lot["account"]],
        share_of_account=Fraction(lot["risk"], in_account),
        fund=held["fund"],
        tranche=held["tranche"],
        share=share,
    )
    lines = allocate_document(document(*default)).lines
    for code, (fund, more) in members.items():
        others = [row for other, row in members.items() if other != code and row[0]]
        most = ceilings(
            loss=max(lot["loss"] - cover, 0),
            share=share,
            fund=Contribution(fund, sum(row[0] for row in others)),
            supplementary=Contribution(more, sum(row[1] for row in others)),
            members=len(members),
        )
        bid = lot["bids"].get(code)
        ceiling = most.no_bid if bid is None else most.short_bid if bid < 0 else most.winning_bid
        charge = sum(line.amount for line in lines if (line.payer, line.portfolio) == (code, "P0"))
        assert charge <= from_fen(ceiling) <= from_fen(fund + more)


@settings(max_examples=10, deadline=None)
@given(defaults())
def test_a_tier_is_touched_at_its_threshold_and_not_a_fen_before(default):
    file = document(*default)

    def allocate(loss):
        file["portfolios"][0]["loss"] = loss
        return allocate_document(file)

    def touched(loss):
        return {line.tier for line in allocate(loss).lines}

    found = first_touches(allocate)
    assert {each.tier for each in found} >= touched(Decimal(10**6))
    for each in found:
        if each.loss is None:
            assert each.tier in touched(Decimal(-(10**6)))
        else:
            assert each.tier in touched(each.loss) - touched(each.loss - FEN)
