"""LCH Limited's Default Rules, as filed on 14 December 2020: see docs/rulebooks/lch.md."""

# The filing, then a number that rises whenever some input would give other lines.
VERSION = "2020-12.1"
