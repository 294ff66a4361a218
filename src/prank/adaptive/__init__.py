"""Our own filter, as docs/adaptive.md describes it. `Adaptation` runs it.

It fits resonances, gives back whatever else is not noise, and keeps the result within the noise of
the data. `group.py` has the steps in order.
"""

from .adaptation import FEWEST_LINES, Adaptation, InformedPlan
from .model import fit_model
from .neighbours import Layout, Neighbours
from .spikes import FEWEST_RESPONSES
