from django.dispatch import Signal

# Sent with `case` and `cause` (a Sentence) when anything that a loss allocation reads has changed,
# inside that transaction and under the case's lock. It lets `losses` hear from the apps below it.
figures_changed = Signal()

# Sent with `case` when a member's default becomes permanent, or is opened as permanent: inside that
# transaction, under the case's lock, and once its survivors are frozen.
became_permanent = Signal()
