"""Forced settlement and delivery distribution, against their articles taken a step at a time."""

from collections import deque
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256

from hypothesis import given
from hypothesis import strategies as st

from rulebooks.calculate import delivery_distribution
from rulebooks.forced_settlement import Participant, ParticipantType, Trade, force_settlement
from rulebooks.lots import PositionSide, TradeSide
from tests.rulebooks.generated_defaults import IDS, repeatable

PRICE = Decimal(100)
ids = st.sampled_from(IDS)
trades = st.builds(
    Trade, st.sampled_from(TradeSide), st.integers(1, 6), st.integers(98, 102).map(Decimal)
)
books = st.dictionaries(
    ids, st.tuples(st.sampled_from(ParticipantType), st.lists(trades, max_size=4)), min_size=3
)


def open_lots(history):
    queue = deque()
    for trade in history:
        for _ in range(trade.lots):
            if queue and queue[0].side != trade.side:
                queue.popleft()
            else:
                queue.append(trade)
    return queue


@repeatable
@given(st.sampled_from(PositionSide), st.integers(1, 15), books)
def test_forced_settlement_takes_the_levels_in_turn_and_each_in_proportion(side, lots, book):
    levels = [{}, {}, {}, {}]
    for key, (kind, history) in book.items():
        queue = open_lots(history)
        if queue and queue[0].side == ("sell" if side == "long" else "buy"):
            gain = sum(lot.price - PRICE if side == "long" else PRICE - lot.price for lot in queue)
            levels[2 * (gain < 0) + (kind == "client")][key] = len(queue)

    participants = [Participant(key, *entry) for key, entry in book.items()]
    result = force_settlement(side, lots, PRICE, participants)
    assert result == force_settlement(side, lots, PRICE, participants[::-1])
    assert all(result.allocations.values())
    assert sum(result.allocations.values()) + result.unallocated == lots
    for level in levels:
        total = sum(level.values())
        taken = min(lots, total)
        assert sum(result.allocations.get(key, 0) for key in level) == taken
        for key, held in level.items():
            assert abs(result.allocations.get(key, 0) - Fraction(held * taken, total)) < 1
        lots -= taken
    assert result.unallocated == lots


@repeatable
@given(st.integers(1, 20), st.text(max_size=3), st.dictionaries(ids, st.integers(0, 7)))
def test_delivery_is_matched_by_level_then_closeness_then_the_draw(lots, seed, positions):
    def rank(key):
        gap = positions[key] - left
        level = 1 if gap == 0 else 2 if gap > 0 else 3
        return level, abs(gap), sha256(f"{seed}:{key}".encode()).hexdigest()

    left, matched = lots, {}
    while left and (waiting := [key for key in positions if positions[key] and key not in matched]):
        chosen = min(waiting, key=rank)
        matched[chosen] = min(left, positions[chosen])
        left -= matched[chosen]

    answer = delivery_distribution({"lots": lots, "seed": seed, "positions": positions})
    assert answer == {"allocations": matched, "unallocated": left}
