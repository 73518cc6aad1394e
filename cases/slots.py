"""What the apps above add to a case."""

from cases.models import Case
from groundwork.slots import Slot

# In words, what has still to be done before the case can be closed.
UNFINISHED: Slot[[Case], str] = Slot()
