from django.dispatch import Signal

# Sent with `case` and `cause` (a Sentence) when anything that a loss allocation reads has changed,
# inside that transaction and under the case's lock. It lets `losses` hear from the apps below it.
figures_changed = Signal()
