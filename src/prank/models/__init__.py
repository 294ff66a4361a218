"""FRFs of known systems: from matrices or modes, with the paper's noise, and coupled."""

from .frfs import model_frfs
from .joining import couple, decouple
from .matrices import files_of_model
from .modes import lowest_modes
from .systems import add_noise, chain_matrix, disturbed, receptance, superpose
from .text_matrix import check_header
