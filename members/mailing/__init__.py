"""Mail from the platform, and the demo's outbox."""
