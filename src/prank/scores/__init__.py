"""Scores of a filter against a truth or a repeat."""

from .antiresonances import zero_errors
from .forces import force_error
from .repeats import (
    DAMAGED,
    against_repeat,
    each_against_repeat,
    error_ratio,
    noise_left,
    peak_errors,
    with_known_noise,
)
from .trust import TRUST_COLUMNS, coverage, distance, judged
