"""The public figures draw the values that they are given."""

import numpy as np
import pytest
from helpers import modal_frfs, with_noise

import prank
from prank import Dataset, InputError

DATA = Dataset(with_noise(modal_frfs(4, 3, 401), 1), np.arange(401) / 2)
RESULT = prank.denoise(DATA, "prf", prf=prank.Rank(6))


@pytest.mark.parametrize("response", [5, (1, 2), DATA.labels[5], [5], -7])
def test_a_response_by_index_pair_or_label(response):
    left, _ = prank.plot(DATA, RESULT, RESULT, response=response).axes
    assert [each.get_label() for each in left.lines] == ["Noisy", "PRF", "prf (run 2)"]
    assert left.lines[1].get_xdata() == pytest.approx(DATA.abscissa)
    assert left.lines[1].get_ydata() == pytest.approx(np.abs(RESULT.data[1, 2]))


@pytest.mark.parametrize("response", [12, (4, 0), "tip", 1.5])
def test_an_unknown_response_is_refused(response):
    with pytest.raises(InputError, match="no response"):
        prank.plot(DATA, response=response)


def test_the_ranks_show_the_singular_values_and_a_notebook_shows_them():
    figure = prank.plot_ranks(RESULT)
    values = np.linalg.svd(DATA.data.reshape(12, -1).view(float), compute_uv=False)
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx(values)
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="no singular values"):
        prank.plot_ranks(DATA)
