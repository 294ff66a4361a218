"""What the library raises and warns with."""


class InputError(ValueError):
    """The data, a file or a setting cannot be used. The message gives cause and remedy."""


class PrankWarning(UserWarning):
    """There is a result, but something about it deserves a look."""
