import os
import uuid
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_data_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("MATCORR_DATA_DIR", str(tmp_path_factory.getbasetemp() / "data" / uuid.uuid4().hex))


@pytest.fixture(autouse=True, scope="session")
def _no_search_for_components():
    """The app has no custom components, and every AppTest would search each installed package for them."""
    with patch("streamlit.components.v2.component_manager.BidiComponentManager.discover_and_register_components"):
        yield


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def pytest_collection_modifyitems(items):
    """Slow files first, so that parallel workers finish together."""
    slow = ("test_journey.py", "test_library.py", "test_installation.py", "test_released.py")
    items.sort(key=lambda item: item.path.name not in slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skipped test fails, so that a missing browser cannot pass unnoticed."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report
