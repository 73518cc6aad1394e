"""The default process around the auctions. Each part of it is an app."""
