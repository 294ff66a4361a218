"""`judge` tells which result to use: measured against a repeat if there is one, else estimated.

The room also brings fresh and stored results into one form, `Outcome`, for all who compare them.
"""

from .evidence import SURE_GAIN, WORTH, error_of
from .judging import Verdict, judge, verdict_on
from .measured import as_repeat
from .outcome import AnyResult, Outcome, as_dataset, laid_over, method_of, outcomes, work_of
