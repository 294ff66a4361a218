"""`modes`: poles from pyEMA's LSCF, checked on the raw data, and shapes from its LSFD.

`identifying.py` has the steps in order. The studies also use some of them on their own.
"""

from .analysis import SCALINGS, modes
from .ema import ORDER, band_around, band_of, local_residues, lscf, lsfd
from .export import SCALING_WORDS, write_modes_uff, write_shapes, writer_for
from .found import Modes
from .geometry import Geometry, geometry_of
from .poles import damping, diagram, hertz, match, stable_poles
from .shapes import by_node, mac, real_shape, shape_channels, shapes_of
