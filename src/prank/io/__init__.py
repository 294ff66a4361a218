"""Read and write files of FRFs or time records.

`formats/` has a module per format, which hands over what a file states. `interpretation/` makes
labelled curves of that, in one way for all formats. `records/` turns time records into FRFs.
"""

from .csv_rows import read_rows, write_rows
from .estimating import estimate_frfs
from .formats.nodes import read_nodes, with_geometry, with_nodes
from .formats.npz import load_npy
from .formats.table_layout import find_tables
from .formats.uff.writing import LAST_LINE, kept_set, text_set
from .interpretation.choice import natural_key
from .interpretation.curves import Curve, curves_of
from .interpretation.labels import channel
from .options import EXCITATIONS, LAYOUTS, Options
from .provenance import record, sha256, without_folders
from .reading import as_paths, expand_pattern, read
from .records.estimator import h1
from .records.pulses import clipping, double_hit, pushes_of
from .records.recordings import find_forces
from .text import decode, split_lines, text_in
from .writing import write, writer_for
