"""The one noise model: a level for each response and line, and an envelope over the lags.

`survey` finds it from the FRFs alone, since most files do not name their window.
"""

from .envelope import Envelope, in_time
from .floor import pooled
from .local_fit import HOP, WINDOW, chance_level, curvatures, local_misfits, misfit, roughness
from .surveying import Noise, Survey, si_units, survey, survey_sample
