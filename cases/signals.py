from django.dispatch import Signal

# Sent with `case` and `cause` (a Sentence) when anything that a loss allocation reads has changed,
# inside that transaction and under the case's lock. It lets `losses` hear from the apps below it.
figures_changed = Signal()

# Sent with `case` when a member's default becomes permanent, or is opened as permanent: inside that
# transaction, under the case's lock, and once its survivors are frozen.
became_permanent = Signal()

# Sent with `deadline` and `news` (a Sentence) when it nears, is missed or is moved, under the
# case's lock. It lets an app tell those who owe it and have no account.
deadline_news = Signal()

# Sent with `case` when it is discarded, under its lock.
discarded = Signal()
