"""Settings for the tests outside tests/: the examples in docstrings, and the notebooks under nbval."""

import gc

import numpy as np
import pandas as pd
import pytest

import tslearn as ts


def pytest_configure(config):
    if config.getoption("nbval", default=False):
        from nbval import kernel

        from tslearn.publish.execute import private_sockets

        manager = kernel.KernelManager
        kernel.KernelManager = lambda **options: manager(**options, **private_sockets())


def pytest_collection_finish():
    gc.freeze()  # modules and tests last the whole run, so the garbage collector need not visit them


@pytest.fixture(autouse=True, scope="session")
def _usual_imports(doctest_namespace):
    doctest_namespace.update(np=np, pd=pd, ts=ts)
