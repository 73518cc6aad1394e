"""What every app stands on: clock, locks, refusals, roles, and the shape of pages and API."""
