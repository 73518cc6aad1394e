"""A client's default, handled at its clearing member's request (Guidelines Art. 28-29)."""
