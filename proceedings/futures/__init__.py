"""The daily settlement of futures, and the margin call that can open a case (SHFE)."""
