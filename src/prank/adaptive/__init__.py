"""Our own filter, as docs/adaptive.md describes it. `Adaptation` runs it.

It fits resonances, gives back whatever else is not noise, and keeps the result within the noise of
the data. `group.py` has the steps in order. The modes borrow its pole fitter.
"""

from .adaptation import FEWEST_LINES, Adaptation, InformedPlan
from .candidates import Matcher, new_poles
from .model import fit_model
from .neighbours import Layout, Neighbours
from .poles import SMOOTH_TERMS, Fit, FitData, eliminate, refined, resonances, solve
from .spikes import FEWEST_RESPONSES
