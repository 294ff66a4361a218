"""Our own filter, as docs/adaptive.md describes it. `Adaptation` runs it.

It fits resonances band by band, weighted by the local noise, and then gives back whatever the fit
left out that is not noise. Where that fit is poor, as on dense responses, `dense.py` takes over.
`guard.py` keeps the result within the noise of the data. `group.py` has the steps in order.
The modes borrow its pole fitter.
"""

from .adaptation import FEWEST_LINES, Adaptation, PlanWithCoherence
from .candidates import Matcher, new_poles
from .model import fit_model
from .neighbours import Neighbours
from .poles import SMOOTH_TERMS, Fit, FitData, eliminate, refined, resonances, solve
from .spikes import FEWEST_RESPONSES
