"""The calls that need no stream."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ._channel import Channel
from ._errors import ServiceError
from ._frames import Table, Upload
from ._stream import Stream


@dataclass(frozen=True)
class Replay:
    """What a stream would have made of past forecasts."""

    summary: dict[str, Any]
    """The verdict in the table's own units: `gain`, `wape`, `bias`, `worseShare` and more."""

    forecasts: pd.DataFrame = field(repr=False)

    score: dict[str, Any] = field(repr=False)
    """All that `forecast replay --json` gives."""


class Client:
    """A ForecastService. Keyword arguments are the options of the command of the same name, with `_` for `-`.

    `key` is by default the environment's FORECAST_KEY. `timeout` is in seconds, for each attempt.
    """

    def __init__(self, url: str = "http://localhost:5080", key: str | None = None, *, timeout: float = 900, retries: int = 5) -> None:
        self.url = url
        self._channel = Channel(url, os.environ.get("FORECAST_KEY") if key is None else key, timeout, retries)

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._channel.close()

    def ahead(self, series: Table, horizon: int, **options: Any) -> pd.DataFrame:
        """Chooses and fits a model for the series, and forecasts them. Nothing is stored."""
        upload = Upload(series, options)
        return upload.restore(self._channel.frame("POST", "ahead", **upload.request(horizon=horizon, columns="nixtla")))

    def replay(self, log: Table, **options: Any) -> Replay:
        """Runs past forecasts through a stream, to see what correcting them would have gained. Nothing is stored."""
        upload = Upload(log, options)
        request = upload.request()
        request["options"].pop("columns", None)
        score = self._channel.json("POST", "replay", **request)
        rows = self._channel.frame("POST", "replay", warns=False, **upload.request(columns="nixtla"))
        return Replay(score["summary"], upload.restore(rows), score)

    def backfill(self, stream: str, log: Table, *, model: str | None = None, credit: bool | None = None, **options: Any) -> Stream:
        """Starts a stream warm from past forecasts, and creates it if need be."""
        upload = Upload(log, options)

        def create() -> None:
            self._channel.json("PUT", "streams", stream, **upload.request(model=model))

        def teach() -> Stream:
            return Stream(self._channel, stream, self._channel.json("POST", "streams", stream, "history", **upload.request(credit=credit)))

        # Creating is safe to repeat, and is what refuses an existing stream on another model.
        if model is not None:
            create()
        try:
            return teach()
        except ServiceError as refusal:
            if (refusal.status, refusal.faults[0].field) != (404, "id"):
                raise
        create()
        return teach()

    def create_stream(self, stream: str, **settings: Any) -> Stream:
        """Creates a stream without history, from `variables`, `horizon` and `frequency`, or from a `model`."""
        self._channel.json("PUT", "streams", stream, body=settings)
        return self.stream(stream)

    def stream(self, stream: str) -> Stream:
        """A stream that exists."""
        return Stream(self._channel, stream)

    def streams(self) -> list[dict[str, Any]]:
        return self._channel.pages("streams", field="streams")

    def push(self, model: str, bundle: str | os.PathLike[str]) -> dict[str, Any]:
        """Uploads what `forecast train` wrote. A model's first version goes live; later ones wait for `promote`."""
        return self._channel.json("POST", "models", model, "versions", files=[("file", ("bundle", Path(bundle).read_bytes()))])

    def promote(self, model: str, version: int) -> None:
        self._channel.json("PUT", "models", model, "live", body={"version": version})

    def models(self) -> list[dict[str, Any]]:
        return list(self._channel.json("GET", "models")["models"])

    def forecast(self, model: str, series: Table, **options: Any) -> pd.DataFrame:
        """A model's forecast from the end of a table that is laid out like its training file. It takes `level`, `version` and `reasons`."""
        upload = Upload(series, options)
        rows = self._channel.frame("POST", "models", model, "forecast", repeatable=False, **upload.request(columns="nixtla"))
        return upload.restore(rows)

    def audit(self, **filters: Any) -> pd.DataFrame:
        """The audit log, with a row for each value. It takes `stream`, `model`, `kind`, `variable`, `for_`, `from_`, `to` and `reasons`."""
        if not isinstance(filters.get("kind", ""), str | None):
            filters["kind"] = ",".join(filters["kind"])
        return self._channel.frame("GET", "audit", options=filters)
