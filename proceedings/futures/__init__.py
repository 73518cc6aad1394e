"""Daily settlement, margin calls and position transfer (SHFE Clearing Rules, Art. 38-57, 69-71)."""
