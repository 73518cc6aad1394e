"""A short way in for a single bid, by API or form, which is the request that a rush is made of.

It wraps the WSGI application, reads a plainly written request itself, and calls the same
`place_bid` after the same checks of the sender. It answers only what succeeds. Anything else goes
on through Django to the view, which names what is wrong. Trying twice is safe, because a refusal
changes nothing and the idempotency key stands for one bid.
"""
