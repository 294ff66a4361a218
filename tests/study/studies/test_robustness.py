import numpy as np
import pytest
from helpers import error, modal_frfs

import prank
from prank.models.systems import receptance
from workflow.scripts.robustness import coupling, harm_summary, records
from workflow.scripts.robustness.dense_summary import summary_of
from workflow.scripts.robustness.population import draw_test
from workflow.scripts.robustness.scoring import modes_lost, peaks_invented


def test_coupling_frfs_equals_assembling_matrices():
    parts = [coupling.chain(size, np.random.default_rng(size)) for size in coupling.SIZES]
    coupled = coupling.couple(
        *(receptance(*part, coupling.OMEGA) for part in parts), coupling.JOINT
    )
    assert error(coupled, coupling.assembled(*parts)) < 1e-9


def test_lost_modes_and_invented_peaks_are_counted():
    truth = modal_frfs(4, 1)[:, 0]
    damaged = truth * np.where(np.abs(np.arange(301) - 90) < 9, 0.2, 1)
    damaged[:, 20] *= 9
    assert modes_lost(truth, damaged, np.array([90, 172, 255])) == 1
    assert (peaks_invented(truth, truth), peaks_invented(truth, damaged)) == (0, 1)


@pytest.mark.parametrize("kind", records.KINDS)
def test_the_truth_of_a_record_is_the_mean_of_many_estimates(kind):
    def frfs(hertz):
        return (1 / (20**2 - hertz**2 + 0.8j * hertz))[None, None]

    rngs = map(np.random.default_rng, range(400))
    truths, found = zip(
        *(records.estimate(frfs, np.arange(50.0), kind, 1e-3, r) for r in rngs), strict=True
    )
    scatter = error(np.array(found), np.array(truths))
    assert error(np.mean(found, axis=0), truths[0]) < scatter / 5


def test_the_summary_of_the_dense_cases_counts_harm_that_was_advised():
    names = ("error_left", "advised", "ranked_above_the_truth")
    cases = [("0.25", "yes", "no"), ("4", "yes", "yes"), ("8", "no", "no")]
    rows = [dict(zip(names, case, strict=True), filter="hip") for case in cases]
    assert list(summary_of(rows).values()) == ["hip", "2.00", "8.00", "2 of 3", 2, 1, 1]


@pytest.mark.parametrize("number", range(16))
def test_a_drawn_test_is_seeded_and_has_at_least_its_noise(number):
    test, again = draw_test(5, number), draw_test(5, number)
    assert np.array_equal(test.noisy, again.noisy)
    level = np.median(np.abs(test.noisy - test.truth)) / np.sqrt(np.log(2))
    assert level > 0.9 * test.noise * np.median(np.abs(test.truth))
    assert prank.consistency(test.truth, test.noisy) > 0.6


def test_the_summary_of_the_population_counts_harm_in_either_score():
    names = ("by_consistency", "squared", "advised", "calibrated")
    draws = [("0.25", "1.2", "yes", "yes"), ("4", "0.1", "no", "no"), ("1", "1.05", "yes", "yes")]
    rows = [dict(zip(names, draw, strict=True), filter="mine") for draw in draws]
    expected = ["mine", "2 of 3", 1, "4.00", "1.20", "1.00", "0.50", 2, 1, 2]
    assert list(harm_summary.summary_of(rows).values()) == expected
