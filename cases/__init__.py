"""A default: who failed, the resources that stand against it, and who may know of it."""
