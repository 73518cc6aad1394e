"""Loss allocations, the job that makes them, and each member's statement."""
