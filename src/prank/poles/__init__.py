"""The one search for poles, and their least-squares fit. The filter and the modes both use it."""

from .fitting import (
    FALSE_TERM,
    SMOOTH_TERMS,
    Fit,
    FitData,
    background,
    refined,
    resonances,
    smooth_terms_needed,
    solve,
)
from .principal import strongest
from .searching import Search, in_parts
