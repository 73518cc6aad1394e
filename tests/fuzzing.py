"""Seeded, short runs of Hypothesis. FUZZ_SEED gives other examples, and FUZZ_SCALE more."""

import os

from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st

SEED = os.environ.get("FUZZ_SEED", "0")
SCALE = int(os.environ.get("FUZZ_SCALE", "1"))

PLACES = st.integers(0, 100_000)


def fuzz(examples, *, salt="", **options):
    chosen = settings(
        max_examples=examples * SCALE,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        **options,
    )
    return lambda test: seed(SEED + salt)(chosen(test))


def damage(data, edits):
    for place, new in edits:
        place %= len(data) or 1
        data = data[:place] + new + data[place + 1 :]
    return data
