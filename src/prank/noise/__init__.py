"""The one noise model: a level for each response and line, and an envelope over the lags.

`survey` finds it from the FRFs alone, since most files do not name their window. The level is
their roughness along the lines, bounded by their quietest lags and by any stored coherence.
Where sharp resonances crowd, or responses ring to the end, the noise is left undecided.
"""

from .coherence import coherence_of
from .envelope import MAIN_LOBE, PATCH, Envelope, in_time, steep_taper
from .floor import LEEWAY, pooled
from .local_fit import (
    FEWEST_LINES,
    HOP,
    SELDOM,
    WINDOW,
    chance_level,
    curvatures,
    local_misfits,
    misfit,
    roughness,
)
from .surveying import Noise, Survey, si_units, survey, survey_sample
