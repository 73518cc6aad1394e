"""Checks that the parts above the bid path may add. A receiver stops the step with a Refusal."""

from django.dispatch import Signal

# With the draft `round` and the `reason` given, when its announcement is proposed.
about_to_announce = Signal()

# With `round`, when its unsealing is proposed, and again under its lock when that is approved.
about_to_unseal = Signal()

# With `round`, in the transaction of its unsealing.
unsealed = Signal()

# With `round` and `actor`, for each person who proposes, approves or rejects a step in the round,
# under the case's lock. Pages send it too, to know what to offer, so a receiver writes nothing.
taking_part = Signal()

# With `lot` and its unsaved `awards`, when a sale is proposed, and again when it is approved.
about_to_award = Signal()

# With `lot`, whatever its outcome, in the transaction of the decision.
decided = Signal()

# With `lot` and its saved `awards`, in the transaction of the decision.
awarded = Signal()
