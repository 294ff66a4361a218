import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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
