"""`identify` takes poles from pyEMA's LSCF and from the misfit, and gets their shapes from LSFD.

`identifying.py` has the steps in order. The studies also use some of them on their own. The room
also offers the helpers that compare, draw and write mode shapes.
"""

from .candidates import Candidates
from .comparing import mac
from .doubles import shared_out
from .doubts import OTHER_SHAPE
from .ema import ORDER, band_of, local_residues, lscf, lsfd
from .export import MODE_WRITERS, SCALING_WORDS, write_modes_uff, write_shapes
from .found import NO_MODES, FoundModes
from .harmonics import is_harmonic
from .identifying import Request, identify
from .poles import damping, diagram, hertz, match, stable_poles
from .scaling import NEEDS, mass_shapes
from .shapes import by_node, real_shape, shapes_of
from .wording import (
    describe_notes,
    describe_unexplained,
    fitted_digits,
    table_cells,
    table_headings,
)
