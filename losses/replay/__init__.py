"""The auditor's export of a case, and its replay with no server. See docs/replay.md."""
