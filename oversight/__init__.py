"""The audit trail, and approval by a second person."""
