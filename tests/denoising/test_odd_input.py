import numpy as np
import pytest
from helpers import PAPER_METHODS, decays, error, modal_frfs, with_noise
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import prank
from prank import E15, InputError, PrankWarning, Rank, Relative, Threshold
from prank.denoising.methods import METHODS

FRFS = with_noise(modal_frfs(6, 5, 201))
each_method = pytest.mark.parametrize("method", METHODS)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (np.where(np.arange(201) == 7, np.nan, FRFS), {}, r"NaN, at index \(0, 0, 7\)"),
        (np.where(np.arange(201) == 0, np.inf, FRFS), {}, "infinite"),
        (FRFS[:0], {}, "empty"),
        (FRFS[None], {}, "shape"),
        (3.0, {}, "shape"),
        (FRFS[..., :2], {}, "at least 4"),
        ([[1, 2], [3]], {}, "ragged"),
        ("file.uff", {}, "numbers"),
        (np.ma.masked_greater(FRFS.real, 1), {}, "masked"),
        (FRFS, {"axis": 3}, "axis"),
        (FRFS, {"method": "HIP"}, "Choose from"),
        (FRFS, {"domain": "modal"}, "domain"),
        (FRFS, {"solver": "quick"}, "solver"),
        (FRFS, {"prf": Rank(31)}, "at most 30"),
        (FRFS, {"hankel": Rank(202)}, "at most 201"),
        (FRFS, {"method": "classic", "classic": Rank(6)}, "at most 5"),
        (FRFS, {"method": "prf", "hankel": Rank(2)}, "no hankel stage"),
        (FRFS, {"classic": Rank(2)}, "no classic stage"),
        (FRFS, {"prf": 4}, "no selector"),
        (FRFS, {"window": 401}, "window"),
        (FRFS, {"threads": 0}, "threads"),
    ],
)
def test_bad_input_names_its_cause(data, options, cause):
    with pytest.raises(InputError, match=cause):
        prank.denoise(data, **options)


@pytest.mark.parametrize(
    ("selector", "value"),
    [
        (Rank, 0),
        (Rank, 2.5),
        (Rank, True),
        (E15, 10),
        (Relative, 2),
        (Threshold, -1),
        (Threshold, np.nan),
    ],
)
def test_impossible_selectors_are_refused(selector, value):
    with pytest.raises(InputError):
        selector(value)


@each_method
def test_all_zero_data_stays_zero(method):
    with pytest.warns(PrankWarning, match="all zero"):
        assert not prank.denoise(0 * FRFS, method).data.any()


@each_method
def test_a_dead_channel_stays_dead_and_the_rest_is_filtered(method):
    data, truth = FRFS.copy(), modal_frfs(6, 5, 201)
    data[2, 1] = truth[2, 1] = 0
    with pytest.warns(PrankWarning, match=r"\(2, 1\)"):
        result = prank.denoise(data, method)
    assert not result.data[2, 1].any()
    assert method == "classic" or error(result.data, truth) < 0.8 * error(data, truth)


def test_copied_channels_are_not_taken_for_noise_free_data():
    noisy = with_noise(modal_frfs(6, 6))
    assert prank.denoise(noisy + noisy.transpose(1, 0, 2), "prf").prf.rank == 3


def test_one_response_passes_the_prf_stage_and_is_filtered_along_time():
    truth = modal_frfs(1, 1)
    with pytest.warns(PrankWarning, match="at least 5 singular values"):
        result = prank.denoise(with_noise(truth), "hip")
    assert error(result.data, truth) < 0.6 * error(with_noise(truth), truth)


@pytest.mark.parametrize("method", PAPER_METHODS[1:])
@pytest.mark.parametrize("solver", ["fast", "dense"])
@pytest.mark.parametrize(
    "clean",
    [modal_frfs(), modal_frfs(3, 2, 601, modes=8), modal_frfs(start=0.2), decays(), decays(9, 601)],
)
def test_noise_free_data_comes_back(method, solver, clean):
    assert error(prank.denoise(clean, method, solver=solver).data, clean) < 1e-6


@pytest.mark.parametrize("method", PAPER_METHODS[1:])
def test_pure_noise_is_removed_with_a_warning(method):
    noise = with_noise(np.zeros((4, 3, 400), complex))
    with pytest.warns(PrankWarning, match="rank 0"):
        assert not prank.denoise(noise, method).data.any()


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128, np.float32, np.int16])
def test_shape_kind_and_input_are_kept(dtype):
    data = (FRFS if np.dtype(dtype).kind == "c" else 100 * with_noise(decays(), 0.1)).astype(dtype)
    data.setflags(write=False)
    result = prank.denoise(data).data
    assert result.shape == data.shape
    assert result.dtype == (float if dtype == np.int16 else dtype)


def test_lines_may_come_first():
    first = np.moveaxis(FRFS, 2, 0)
    assert np.allclose(
        prank.denoise(first, axis=0).data, np.moveaxis(prank.denoise(FRFS).data, 2, 0)
    )
    with pytest.warns(PrankWarning, match="axis=0"):
        prank.denoise(first)


@each_method
@given(
    arrays(
        np.int8, array_shapes(min_dims=3, max_dims=3, max_side=6).map(lambda s: (*s[:2], 31 * s[2]))
    ),
    st.sampled_from([1, 1j, 1e-9 + 2e-9j]),
    st.sampled_from(["time", "frequency"]),
)
def test_degenerate_data_never_gives_nan(method, pattern, factor, domain):
    assert np.isfinite(prank.denoise(pattern * factor, method, domain=domain).data).all()
