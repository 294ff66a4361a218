import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from prank import core
from prank.adaptive import adaptation
from prank.core import allowed_threads, arrays, prf

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    folder = os.environ.get("PRANK_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PRANK_DATA does not name the folder of public measurements")
    return Path(folder).resolve()


@pytest.fixture
def small_limits(monkeypatch):
    """Sends small data the way of large data."""
    monkeypatch.setattr(prf, "LARGEST_GRAM", 100)
    monkeypatch.setattr(adaptation, "GROUP_ENTRIES", 2**14)
    for module in (arrays, core):
        monkeypatch.setattr(module, "BLOCK_ENTRIES", 2**15)


def set_blas_threads(count):
    threadpool_limits(count, "blas")
    with threadpool_limits(None):  # until it leaves a `with`, no other thread could set a limit
        pass


@pytest.fixture
def two_threads():
    """BLAS, and so the filters, may use two threads on any machine and in any worker."""
    before = allowed_threads()
    set_blas_threads(2)
    yield
    set_blas_threads(before)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """The workers fill the cores, so each of them, and what it starts, gets one thread."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "snakemake" in item.function.__code__.co_names and not item.get_closest_marker("quick"):
            item.add_marker("slow")
        # Tests that share a module's fixture go to one worker, which builds it once.
        fixtures = item._fixtureinfo.name2fixturedefs.values()
        if any(each[-1].scope == "module" for each in fixtures):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))
