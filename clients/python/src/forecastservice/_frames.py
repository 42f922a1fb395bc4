"""Frames to Parquet and back, so that times, zones and numbers keep their types."""

import io
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

PARQUET = "application/vnd.apache.parquet"

Table: TypeAlias = "pd.DataFrame | pd.Series[Any] | str | os.PathLike[str]"
"""A frame, a series, or the path of a file that the service reads."""


class Upload:
    """A table and its options, as a request; and the types that the reply's rows are to have again."""

    def __init__(self, table: Table, options: Mapping[str, Any]) -> None:
        self.options = dict(options)
        actuals = self.options.pop("actuals_file", None)
        self._frame = _flat(table)
        self.files = [("file", _file(table, self._frame))]
        if actuals is not None:
            self.files.append(("actuals", _file(actuals, _flat(actuals))))

    def request(self, **defaults: Any) -> dict[str, Any]:
        return {"files": self.files, "options": {**defaults, **self.options}}

    def restore(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows with the table's own types of id and time, so that the two can be merged."""
        if "y" in rows and rows["y"].isna().all():
            rows = rows.drop(columns="y")
        if self._frame is None:
            return rows

        times = [name for name, kind in self._frame.dtypes.items() if kind.kind == "M" or isinstance(kind, pd.PeriodDtype)]
        if (time := self._column("time", "ds", *times[-1:])) is not None:
            for name in rows.columns.intersection(["ds", "cutoff", "issued"]):
                rows[name] = _like_times(rows[name], time)
        if (ids := self._column("id", "unique_id")) is not None:
            known = pd.Series(ids.dropna().unique())
            own = known.set_axis(known.astype(str))
            # Totals, and series of several columns, have names that the table lacks.
            if own.index.is_unique and rows["unique_id"].isin(own.index).all():
                rows["unique_id"] = own.loc[rows["unique_id"]].set_axis(rows.index)
        return rows

    def _column(self, option: str, *usual: Any) -> "pd.Series[Any] | None":
        given = self.options.get(option)
        names = [*(given if isinstance(given, list | tuple) else [given]), *usual]
        return next((self._frame[name] for name in names if name in self._frame), None) if self._frame is not None else None


def read(content: bytes) -> pd.DataFrame:
    return pd.read_parquet(io.BytesIO(content))


def _flat(table: Table) -> pd.DataFrame | None:
    """With the index as columns, unless it only numbers the rows. None for a path."""
    if isinstance(table, str | os.PathLike):
        return None
    if not isinstance(table, pd.DataFrame | pd.Series):
        raise TypeError(f"A {type(table).__name__} is no table. Give a pandas DataFrame or Series, or the path of a file.")
    frame = table.to_frame("y" if table.name is None else table.name) if isinstance(table, pd.Series) else table
    if frame.index.name is None and isinstance(frame.index, pd.DatetimeIndex | pd.PeriodIndex):
        frame = frame.rename_axis("ds")
    levels = [level for level, name in enumerate(frame.index.names) if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    return frame.rename(columns=str)


def _file(table: Table, frame: pd.DataFrame | None) -> tuple[str, bytes]:
    if frame is not None:
        return "frame", frame.to_parquet(index=False)
    path = Path(str(table))
    return path.name, path.read_bytes()


def _like_times(times: "pd.Series[Any]", model: "pd.Series[Any]") -> "pd.Series[Any]":
    if times.dtype.kind == "M" and isinstance(model.dtype, pd.PeriodDtype):
        return pd.Series(times.dt.to_period(model.dt.freq))
    if times.dtype.kind != "M" or model.dtype.kind != "M":
        return times.astype(model.dtype) if times.dtype.kind == model.dtype.kind == "i" else times
    zone = model.dt.tz
    if zone is not None:
        # Days and months come back as local dates.
        times = (
            times.dt.tz_localize(zone, ambiguous=True, nonexistent="shift_forward") if times.dt.tz is None else times.dt.tz_convert(zone)
        )
    return pd.Series(times.dt.as_unit(model.dt.unit))
