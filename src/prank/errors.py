"""What the library raises and warns with."""

import warnings


class InputError(ValueError):
    """The data, a file or a setting cannot be used. The message gives cause and remedy."""


class PrankWarning(UserWarning):
    """There is a result, but something about it deserves a look."""


def warn(text: str, stacklevel: int = 2) -> None:
    warnings.warn(text, PrankWarning, stacklevel=stacklevel)
