import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers import modal_frfs, with_noise
from threadpoolctl import threadpool_info

import prank
from prank import identification
from prank.core.numerics.parallel import allowed_threads, own_threads, spread
from prank.denoising import diagnosis

pytestmark = pytest.mark.usefixtures("two_threads")


def blas_threads():
    """OpenCV, which an earlier test may have loaded, brings a BLAS that no filter calls."""
    pools = [pool for pool in threadpool_info() if "opencv" not in pool["filepath"]]
    return {pool["num_threads"] for pool in pools if pool["user_api"] == "blas"}


@pytest.mark.parametrize("second_fails", [False, True])
def test_overlapping_calls_give_blas_its_threads_back(monkeypatch, second_fails):
    """The first call ends while the second is at work."""
    inside, may_end = ([threading.Event() for _ in "12"] for _ in "ab")
    seen, estimate = [], diagnosis.survey_sample

    def waiting(*arguments):
        call = int(inside[0].is_set())
        inside[call].set()
        assert may_end[call].wait(60)
        seen.append((blas_threads(), allowed_threads()))
        if call and second_fails:
            raise MemoryError
        return estimate(*arguments)

    monkeypatch.setattr(diagnosis, "survey_sample", waiting)
    if (before := allowed_threads()) == 1:
        pytest.skip("BLAS has only one thread here")
    with ThreadPoolExecutor(2) as pool:
        calls = []
        for event in inside:
            calls.append(pool.submit(prank.denoise, with_noise(modal_frfs()), "hip"))
            assert event.wait(60)
        for event, call in zip(may_end, calls, strict=True):
            event.set()
            failure = call.exception()
        assert bool(failure) == second_fails
        assert seen == [({1}, before)] * 2
        assert blas_threads() == {before}


def test_one_thread_and_two_give_the_same():
    data = with_noise(modal_frfs(12, 11, 1100))
    first, second = (prank.denoise(data, "ph", threads=threads) for threads in (1, 2))
    np.testing.assert_allclose(first.data, second.data, rtol=1e-12)
    assert [each.rank for each in first.hankel] == [each.rank for each in second.hankel]


def test_workers_share_the_buffer_size_and_the_caller_gets_its_own_back():
    before = np.getbufsize()
    with own_threads():
        seen = set(spread(lambda _: np.getbufsize(), range(4), 2, "Test"))
        assert seen == {np.getbufsize()} != {before}
    prank.denoise(with_noise(modal_frfs()), "hip")
    assert np.getbufsize() == before


def test_the_search_for_modes_keeps_blas_to_one_thread(monkeypatch):
    seen, identify, before = [], identification.identify, blas_threads()

    def watched(*arguments):
        seen.append(blas_threads())
        return identify(*arguments)

    monkeypatch.setattr(identification, "identify", watched)
    prank.modes(with_noise(modal_frfs()))
    assert seen == [{1}]
    assert blas_threads() == before
