"""The emergency mailbox."""
