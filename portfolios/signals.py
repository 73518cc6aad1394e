from django.dispatch import Signal

# Sent with `valuation` when a portfolio gets a newer one, inside that transaction.
revalued = Signal()
