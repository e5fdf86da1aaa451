from pathlib import Path

import pytest
from hypothesis import is_hypothesis_test, settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in Path(item.nodeid).parts:
            item.add_marker(pytest.mark.browser)
        elif is_hypothesis_test(item.obj):
            item.add_marker(pytest.mark.slow)
