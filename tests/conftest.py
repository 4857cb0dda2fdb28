"""Fixtures for every test: the public data, where it is at hand."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def _folder(variable, holding):
    if not os.environ.get(variable):
        pytest.skip(f"{variable} does not name a folder of {holding}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def datasets():
    return _folder("HEARTLOOP_DATASETS", "public ECG databases")


@pytest.fixture(scope="session")
def samples():
    return _folder("HEARTLOOP_SAMPLES", "real device exports")
