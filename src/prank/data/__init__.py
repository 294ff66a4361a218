"""Datasets, and the one way to each meaning of their labels.

`in_si` converts units and forms of FRF, and `paired` lays one dataset over another. The room also
has the paper's measures, and the helpers on arrays and on words that all rooms share.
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
    samples_before_hit,
    some_rows,
    spread_over_time,
    spread_rows,
    with_empty_rest_line,
    zeroed_ends,
)
from .channels import of_channels
from .dataset import (
    AXIS_TITLES,
    COMPANIONS,
    DIRECTIONS,
    LINE_NUMBERS,
    NUMBERED,
    ORDERS,
    Channel,
    Dataset,
    Halves,
    Pair,
    band_lines,
    check_even,
    in_band,
)
from .decay import free_decay, hit_in, leading_signals, spectra_from
from .dofs import OF_A_MODEL, dof_of, dofs_of, driving_points, node_numbers, shared_dofs, sign_of
from .excitation import SHARED_EXCITATION, are_alike
from .geometry import (
    AXES_SETS,
    NODE_SET,
    OLD_NODE_SET,
    TRACE_SET,
    UNIT_SET,
    Geometry,
    fits_geometry,
    geometry_of,
    places_of,
    shape_channels,
    units_of,
)
from .indicators import cmif, coherence_of, consistency, inconsistencies
from .numerals import NUMBER, is_number, number_of, numbers_in, numbers_of, scientific
from .pairing import paired
from .places import Message, Place
from .quantities import ABOUT, ALONG, FORMS, system_factors
from .si import ORDERS_OF, SiUnits, in_si
from .units import conversion, parse
from .wording import and_more, name_lines, name_response
