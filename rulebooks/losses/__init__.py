"""Who pays the losses of a default."""

from rulebooks.losses.allocation import Allocation, Line, Standing
from rulebooks.losses.citations import citation_of
from rulebooks.losses.codes import BidderClass, Step, Tier
from rulebooks.losses.document import RULEBOOKS, allocate_document
from rulebooks.losses.inputs import Input, Kind
from rulebooks.losses.rulebook import Rulebook

__all__ = [
    "RULEBOOKS",
    "Allocation",
    "BidderClass",
    "Input",
    "Kind",
    "Line",
    "Rulebook",
    "Standing",
    "Step",
    "Tier",
    "allocate_document",
    "citation_of",
]
