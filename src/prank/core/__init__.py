"""The filters of the PRANK paper (Trainotti, Klaassen, Bregar and Rixen), and nothing else.

This folder needs only NumPy, SciPy, threadpoolctl and, on a terminal, tqdm. It works when it is
copied out under any name. For `frfs` of (outputs, inputs, lines):

>>> core.apply(core.hankel_in_prf, frfs).data.shape
(6, 5, 301)
>>> plan = core.Plan(prf=core.Rank(4), hankel=core.Rank(12), solver="dense")
>>> core.apply(core.prf_then_hankel, frfs, plan).principal.selection.rank
4

==========  ==================================  ================================================
Paper       What                                Where
==========  ==================================  ================================================
eq. 1, 2    The classic TSVD of each line       `classic_tsvd` in filters.py
eq. 3       The flattened dataset               prf/matrix.py
eq. 4, 5    The PRF TSVD, and the PRFs          `prf_tsvd` in filters.py; `truncate` in prf/
eq. 6, 7    The Hankel matrix, and its TSVD     `hankel_tsvd` in filters.py; hankel/dense.py
sec. 2.2    PRANK in sequence: PH and HP        `prf_then_hankel`, `hankel_then_prf` in filters.py
eq. 8, 9    PRANK mixed: HiP                    `hankel_in_prf` in filters.py
sec. 2.3    Fixed ranks and thresholds          ranks/selectors.py
sec. 2.4    e15, which undoes eq. 10            ranks/e15.py, ranks/marchenko_pastur.py
==========  ==================================  ================================================

Read filters.py first. The literal algorithms are `by_svd` in prf/solvers.py, and hankel/dense.py.
The rest of prf/ and hankel/, and numerics/, are the fast solvers that reach the same results.
"""

from .arrays import BLOCK_ENTRIES, Responses, row_blocks
from .errors import InputError, as_numbers, check_choice, is_whole
from .filters import (
    Filter,
    Filtered,
    classic_tsvd,
    hankel_in_prf,
    hankel_then_prf,
    hankel_tsvd,
    prf_then_hankel,
    prf_tsvd,
)
from .hankel.matrices import antidiagonal_lengths
from .numerics import ROUNDING
from .numerics.fourier import to_frequency, to_time
from .numerics.parallel import allowed_threads, blocks, own_threads, spread
from .plan import STAGES, Make, Plan
from .prf import Principal, truncate
from .ranks.e15 import NO_TAIL
from .ranks.selectors import E15, Rank, Relative, Selector, Threshold
from .ranks.spectrum import Selection, Spectrum, is_noise_free, keep_leading
from .running import FEWEST_LINES, apply, apply_unchecked, in_double, keep_empty_rest_line
