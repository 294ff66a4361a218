"""From a high-speed recording to displacements and FRFs. It needs the extra `workflow`.

`track` opens a `Film`, and follows a `grid` of subsets on it, or the paper's `edges`.
"""

from .displacements import read_displacements
from .frfs import Hit, accelerometer_frfs, with_force
from .tracking import DIRECTIONS, track, track_with_points
