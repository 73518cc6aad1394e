"""Every calculation, as pure functions on frozen dataclasses: see docs/readings.md."""
