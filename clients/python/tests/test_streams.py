import pandas as pd
import pytest

from forecastservice import Client, ServiceError


def test_a_backfill_creates_its_stream(client: Client, log: pd.DataFrame) -> None:
    stream = client.backfill("plant", log, actual="y", forecast="plan", loss="mae")

    assert set(stream.status()["settings"]["variables"]) == {"7", "11", "30"}
    assert client.audit(stream="plant")["kind"].tolist() == ["history", "stream"]


def test_a_stream_is_changed_listed_and_deleted(client: Client) -> None:
    stream = client.create_stream("site", variables=pd.Index(["north", "south"]), horizon=2, frequency="P1D", add_new=True)

    settings = stream.change(add=["west"])["settings"]
    stream.pause()

    assert settings["variables"] == ["north", "south", "west"]
    assert sorted(stream.variables(search="TH")["name"]) == ["north", "south"]
    assert [each["paused"] for each in client.streams() if each["id"] == "site"] == [True]
    assert "lod" in stream.feedback("lod is too low")["reason"]
    stream.delete()
    with pytest.raises(ServiceError, match="no stream 'site'"):
        stream.status()
