"""The one noise model: a level for each response and line, and an envelope over the lags.

`survey` finds it from the FRFs alone, since most files do not name their window.
"""

from .envelope import Envelope, find_envelope, in_time
from .floor import noise_floor, pooled
from .local_fit import HOP, WINDOW, chance_level, curvatures, local_misfits, misfit, roughness
from .surveying import Noise, Survey, survey, survey_sample
