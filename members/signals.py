from django.dispatch import Signal

# Sent with `member_ids`, `sentence` and `link` inside the transaction that stores the notices.
notified = Signal()
