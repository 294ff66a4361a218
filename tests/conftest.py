import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from prank.adaptive import adaptation
from prank.core import arrays, prf
from prank.denoising import on_disk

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
    for module in (arrays, on_disk):
        monkeypatch.setattr(module, "BLOCK_ENTRIES", 2**15)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "public_data" in item.fixturenames or "snakemake" in item.function.__code__.co_names:
            item.add_marker("slow")
