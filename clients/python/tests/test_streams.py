import pandas as pd
import pytest

from forecastservice import Client, ServiceError


def test_a_backfilled_stream_corrects_the_next_cycle(client: Client, log: pd.DataFrame) -> None:
    last = log["cutoff"] == log["cutoff"].max()
    stream = client.backfill("plant", log[~last], actual="y", forecast="plan", loss="mae")
    today = log.assign(y=log["y"].mask(last))

    rows = stream.correct(today, actual="y", forecast="plan", reasons=True)

    met = rows.merge(log[last], on=["unique_id", "ds", "cutoff"], how="outer", validate="1:1")
    assert met["forecast"].tolist() == pytest.approx(met["y"].tolist(), rel=0.1)
    assert rows.filter(like="by-").sum(axis=1).tolist() == pytest.approx((rows["forecast"] - rows["baseline"]).tolist())
    pd.testing.assert_frame_equal(stream.correct(today, actual="y", forecast="plan", reasons=True), rows)
    assert stream.report(log[last], actual="y", forecast="plan")["settled"] == 6

    audit = client.audit(stream="plant", kind=["forecast", "settlement"], variable="11", for_=log["ds"].max())
    assert audit["kind"].tolist() == ["settlement", "forecast"]
    assert audit["forecast"].tolist() == [met["forecast"][3]] * 2


def test_a_stream_is_changed_listed_and_deleted(client: Client) -> None:
    stream = client.create_stream("site", variables=pd.Index(["north", "south"]), horizon=2, frequency="P1D", add_new=True)

    settings = stream.change(cap="5%", add=["west"], min={"north": 0})["settings"]
    stream.pause()

    assert (settings["addNew"], settings["cap"], settings["min"]) == (True, {"*": "5%"}, {"north": 0})
    assert sorted(stream.variables(search="TH")["name"]) == ["north", "south"]
    assert [each["paused"] for each in client.streams() if each["id"] == "site"] == [True]
    assert "lod" in stream.feedback("lod is too low")["reason"]
    stream.delete()
    with pytest.raises(ServiceError, match="no stream 'site'"):
        stream.status()
