"""A case's timeline, its reminders, and its close (Guidelines Art. 7)."""
