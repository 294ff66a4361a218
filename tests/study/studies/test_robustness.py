import numpy as np
from helpers import error, modal_frfs

from prank_study.datasets.systems import receptance
from prank_study.studies.robustness import coupling
from prank_study.studies.robustness.scoring import modes_lost, peaks_invented


def test_coupling_frfs_equals_assembling_matrices():
    parts = [coupling.chain(size, np.random.default_rng(size)) for size in coupling.SIZES]
    coupled = coupling.couple(*(receptance(*part, coupling.OMEGA) for part in parts))
    assert error(coupled, coupling.assembled(*parts)) < 1e-9


def test_lost_modes_and_invented_peaks_are_counted():
    truth = modal_frfs(4, 1)[:, 0]
    damaged = truth * np.where(np.abs(np.arange(301) - 90) < 9, 0.2, 1)
    damaged[:, 20] *= 9
    assert modes_lost(truth, damaged, np.array([90, 172, 255])) == 1
    assert (peaks_invented(truth, truth), peaks_invented(truth, damaged)) == (0, 1)
