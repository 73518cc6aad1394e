"""What each feature adds to the demo. Every module here has `seed()`, and may have `ACCOUNTS`."""
