"""Who pays the losses of a default."""

from rulebooks.losses.allocation import Allocation, Line, Standing
from rulebooks.losses.codes import BidderClass, Step, Tier
from rulebooks.losses.document import allocate_document

__all__ = ["Allocation", "BidderClass", "Line", "Standing", "Step", "Tier", "allocate_document"]
