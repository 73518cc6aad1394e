"""The emergency mailbox: see docs/emergency-bids.md."""

import environ

_env = environ.Env()

EMERGENCY_ADDRESS = _env.str("EMERGENCY_ADDRESS", default="")
EMERGENCY_IMAP_HOST = _env.str("EMERGENCY_IMAP_HOST", default="")
EMERGENCY_IMAP_PORT = _env.int("EMERGENCY_IMAP_PORT", default=993)
EMERGENCY_IMAP_TLS = _env.bool("EMERGENCY_IMAP_TLS", default=True)
EMERGENCY_IMAP_USER = _env.str("EMERGENCY_IMAP_USER", default="")
EMERGENCY_IMAP_PASSWORD = _env.str("EMERGENCY_IMAP_PASSWORD", default="")
EMERGENCY_IMAP_FOLDERS = _env.list("EMERGENCY_IMAP_FOLDERS", default=["INBOX"])
EMERGENCY_DELIVERY_SECONDS = _env.int("EMERGENCY_DELIVERY_SECONDS", default=10)
