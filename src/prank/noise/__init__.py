"""The one noise model: a level for each response and line, and an envelope over the lags.

`survey` finds it from the FRFs alone, since most files do not name their window. The level is
their roughness along the lines (`floor.py`), and at most what no resonance explains (`bound.py`).
"""

from .bound import Noise
from .direction import in_time
from .envelope import Envelope
from .floor import LEEWAY
from .local_fit import FEWEST_LINES, HOP, SELDOM, WINDOW, chance_level, local_misfits, roughness
from .surveying import Survey, survey, survey_sample
