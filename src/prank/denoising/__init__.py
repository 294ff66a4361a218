"""`denoise` and `denoise_file`, their `Result`, and the tables `METHODS` and `RULES`.

`steps.py` filters and then diagnoses. `physics/` imposes reciprocity and passivity on the result,
and `suspects/` finds where more than noise was removed.
`own.py` makes a method of a user's function.
"""

from .methods import METHODS, RECOMMENDED, default_method, methods_with_uncertainty
from .on_disk import OnDisk, denoise_file
from .own import OTHER_SERIES, OwnFilter, describe_error, own_call, own_values
from .physics.block import MobilityBlock
from .physics.passive import make_passive, passive_share
from .physics.reciprocity import passivity, reciprocity
from .result import Result
from .rules import RULES, selector_of
from .steps import denoise
from .suspects.search import Suspect, find_suspects, name_suspect
from .units import si_units
