class InputError(ValueError):
    """Input that no result can be calculated from. The message names the field and the cause."""
