"""The tests call a real service: the `forecast` on the PATH."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pytest

import forecastservice
from forecastservice import Client


@pytest.fixture(scope="session")
def client() -> Iterator[Client]:
    with forecastservice.local() as own:
        yield own


@pytest.fixture
def log() -> pd.DataFrame:
    """Sixty daily cycles of two steps for three shops, planned 20% too high."""
    random = np.random.default_rng(1)
    cutoffs = pd.date_range("2024-03-01", periods=60, freq="2D")
    rows = [(shop, cutoff + pd.Timedelta(days=lead), cutoff) for shop in (7, 11, 30) for cutoff in cutoffs for lead in (1, 2)]
    frame = pd.DataFrame(rows, columns=["unique_id", "ds", "cutoff"])
    return frame.assign(y=10.0 * frame["unique_id"] + random.normal(size=len(frame)), plan=12.0 * frame["unique_id"])


@pytest.fixture
def sales() -> pd.DataFrame:
    """Five years of months for two products, with a peak each December."""
    months = pd.date_range("2019-01-01", periods=60, freq="MS")
    frame = pd.DataFrame([(name, month) for name in ("tea", "=jam") for month in months], columns=["unique_id", "ds"])
    return frame.assign(y=100 + 50.0 * (frame["ds"].dt.month == 12) + np.random.default_rng(2).normal(size=len(frame)))
