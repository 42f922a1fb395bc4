"""The calls to one stream."""

from typing import Any

import pandas as pd

from ._channel import Channel
from ._frames import Table, Upload


class Stream:
    """Corrects forecasts as they come, and learns from their actuals. `Client.backfill` and `Client.stream` give one."""

    def __init__(self, channel: Channel, stream: str, history: dict[str, Any] | None = None) -> None:
        self._channel = channel
        self.id = stream
        self.history = history
        """After `Client.backfill`, what the service made of the log."""

    def __repr__(self) -> str:
        return f"Stream({self.id!r})"

    def correct(self, table: Table, **options: Any) -> pd.DataFrame:
        """Settles earlier forecasts by the table's actuals, and corrects its new forecasts. It may repeat earlier rows."""
        upload = Upload(table, options)
        return upload.restore(self._channel.frame("POST", "streams", self.id, "forecasts", **upload.request(columns="nixtla")))

    def report(self, actuals: Table, **options: Any) -> dict[str, Any]:
        """Reports actuals, which may be late or revised, and counts the values that were `settled`, `revised` and `expired`."""
        return self._channel.json("POST", "streams", self.id, "actuals", **Upload(actuals, options).request())

    def status(self) -> dict[str, Any]:
        """Its `settings`, `summary`, `conditions` and scores."""
        return self._channel.json("GET", "streams", self.id)

    def variables(self, search: str | None = None) -> pd.DataFrame:
        """Each variable's firewall, losses and budget, worst first."""
        return pd.DataFrame(self._channel.pages("streams", self.id, field="variables", search=search, order="worst"))

    def change(self, **changes: Any) -> dict[str, Any]:
        """Takes `add`, `retire`, `relearn`, `paused`, `cap`, `min`, `max`, `rivals`, `tolerance` and `totals`."""
        return self._channel.json("PATCH", "streams", self.id, repeatable="relearn" not in changes, body=changes)

    def pause(self) -> None:
        """Serves the baseline from now on, and goes on learning."""
        self.change(paused=True)

    def resume(self) -> None:
        self.change(paused=False)

    def feedback(self, text: str) -> dict[str, Any]:
        """Tries a correction in words. The reply says whether it was `accepted`, the `reason`, and the `id` that withdraws it."""
        return self._channel.json("POST", "streams", self.id, "feedback", repeatable=False, body={"text": text})

    def withdraw(self, feedback: str) -> None:
        self._channel.json("DELETE", "streams", self.id, "feedback", feedback, repeatable=False)

    def delete(self) -> None:
        """Deletes it for good. Its audit records stay."""
        self._channel.json("DELETE", "streams", self.id, repeatable=False)
