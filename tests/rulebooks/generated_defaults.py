"""Random `shch-auction` documents."""

from decimal import Decimal

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

repeatable = settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow],
)

# Their order by code point differs from their order by case, by number and as listed.
IDS = ["a", "M2", "M10", "B", "甲", "Z"]
RISKS = ["1", "1", "2", "3", "0.7", "0.125", "11.0001"]
PRICES = ["-30", "-10.01", "-10", "-10.00", "-9.9975", "0", "4"]


@st.composite
def defaults(draw):
    # At a few fen, rounding decides most lines. At the largest scale, a float would lose fen.
    scale = draw(st.sampled_from([3, 20, 1_000, 10**19]))

    def amount(low, high):
        return f"{Decimal(draw(st.integers(low * scale, high * scale))).scaleb(-2):f}"

    def ids(at_least):
        return draw(st.permutations(IDS))[: draw(st.integers(at_least, len(IDS)))]

    members = ids(0)
    return {
        "rulebook": "shch-auction",
        "defaulter": {
            "house_margin": amount(0, 2),
            "client_margin": amount(0, 2),
            "default_fund": amount(0, 1),
        },
        "ccp": {"first_tranche": amount(0, 1), "remaining_reserve": amount(0, 1)},
        "gains_haircut": draw(st.booleans()),
        "members": [
            {
                "id": member,
                "fund": amount(0, 5),
                "supplementary": amount(0, 5),
                "gains": [amount(-2, 6) for _ in range(draw(st.integers(0, 2)))],
            }
            for member in members
        ],
        "portfolios": [
            {
                "id": portfolio,
                "account": draw(st.sampled_from(["house", "client"])),
                "risk": draw(st.sampled_from(RISKS)),
                "loss": amount(*draw(st.sampled_from([(2, 8), (5, 25), (0, 2), (-2, 0)]))),
                "winning_price": draw(st.sampled_from(["-10", "0", None])),
                "bids": {m: draw(st.sampled_from(PRICES)) for m in members if draw(st.booleans())},
            }
            for portfolio in ids(1)
        ],
    }


def shuffled(value, random):
    """The same document with its keys, members and portfolios in another order."""
    if isinstance(value, list):
        return [shuffled(element, random) for element in value]
    if not isinstance(value, dict):
        return value
    mixed = {key: shuffled(value[key], random) for key in random.sample(list(value), len(value))}
    for name in ("members", "portfolios"):
        random.shuffle(mixed.get(name, []))
    return mixed
