"""The one noise model: a level for each response and line, and an envelope over the lags.

It is found from the FRFs alone, since most files do not name their window. `survey` takes any
FRFs, and `find_noise` those that are scaled, causal and without padding. The room also offers the
steps of that estimate, and the `chance_level` that noise powers are tested against.
"""

from .envelope import Envelope, find_envelope, in_time, runs_backwards
from .floor import noise_floor, pooled
from .local_fit import HOP, WINDOW, chance_level, curvatures, local_misfits, misfit, roughness
from .model import Noise, find_noise
from .padding import Padding, find_padding
from .surveying import Survey, survey, survey_sample
