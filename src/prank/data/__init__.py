"""Datasets and what their labels mean: units, the form of an FRF, subsets, and pairing by label.

It also has the paper's measures, and the helpers on arrays and on words that all rooms share.
"""

from .arrays import (
    BAD_REST_LINE,
    CACHED_ENTRIES,
    SAMPLED,
    TINY,
    as_lines,
    has_values,
    lines_last,
    power,
    runs_of,
    some_rows,
    spread_over_time,
    spread_rows,
    with_empty_rest_line,
)
from .dataset import (
    AXIS_TITLES,
    COMPANIONS,
    DIRECTIONS,
    LINE_NUMBERS,
    ORDERS,
    Channel,
    Dataset,
    Halves,
    Pair,
    band_lines,
    check_even,
    in_band,
)
from .dofs import FORMS, driving_points, shared_dofs, stated_form
from .indicators import cmif, consistency
from .pairing import paired
from .units import METRE, NEWTON, RADIAN, SECOND, conversion, parse
from .wording import and_more, name_lines, name_response
