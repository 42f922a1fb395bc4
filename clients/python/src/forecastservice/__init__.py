"""Forecast, and correct your own forecasts, with pandas and a ForecastService."""

from ._client import Client, Replay
from ._errors import Fault, ServiceError, ServiceWarning
from ._local import local
from ._stream import Stream

__all__ = ["Client", "Fault", "Replay", "ServiceError", "ServiceWarning", "Stream", "local"]
