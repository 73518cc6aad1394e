"""Splitting and hedging: the DMG proposes, and staff approve (Art. 36(i) and (ii), 51, 63(i))."""
