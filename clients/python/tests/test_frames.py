import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from forecastservice import Client, ServiceError, ServiceWarning


def test_the_verdict_of_a_replay_can_be_recomputed_from_its_rows(client: Client, log: pd.DataFrame) -> None:
    result = client.replay(log, actual="y", forecast="plan", loss="mae")

    rows = result.forecasts.merge(log, on=["unique_id", "ds", "cutoff"], suffixes=("", " sent"), validate="1:1")
    assert len(rows) == len(log)
    assert rows["baseline"].tolist() == rows["plan"].tolist()
    gain = 1 - (rows["forecast"] - rows["y"]).abs().sum() / (rows["plan"] - rows["y"]).abs().sum()
    assert result.summary["gain"] == pytest.approx(gain)
    assert gain > 0.3


@pytest.mark.parametrize("step", ["h", "D"])
def test_zones_and_types_survive_a_clock_change(client: Client, step: str) -> None:
    times = pd.date_range("2024-03-30" if step == "h" else "2024-03-01", periods=72, freq=step, tz="Europe/Berlin", unit="s")
    log = pd.DataFrame({"unique_id": pd.Categorical(["a"] * 71), "ds": times[1:], "cutoff": times[:-1], "y": np.arange(71.0), "plan": 5.0})

    rows = client.replay(log, actual="y", forecast="plan").forecasts

    pd.testing.assert_frame_equal(rows[["unique_id", "ds", "cutoff", "y"]], log.drop(columns="plan"))


def test_a_cross_validation_of_statsforecast_replays_and_scores_in_utilsforecast(client: Client, sales: pd.DataFrame) -> None:
    from statsforecast import StatsForecast
    from statsforecast.models import Naive
    from utilsforecast.evaluation import evaluate
    from utilsforecast.losses import coverage, mae

    folds = StatsForecast([Naive()], freq="MS").cross_validation(df=sales, h=2, n_windows=40)

    result = client.replay(folds, actual="y", forecast="Naive", loss="mae", level=[80])

    errors = evaluate(result.forecasts.drop(columns="cutoff"), [mae])
    assert errors["baseline"].mean() == pytest.approx((folds["Naive"] - folds["y"]).abs().mean())
    assert result.summary["gain"] == pytest.approx(1 - errors["forecast"].sum() / errors["baseline"].sum())
    assert 0.5 < coverage(result.forecasts.dropna(), ["forecast"], level=80)["forecast"].mean() <= 1


def test_ahead_finds_the_peak(client: Client, sales: pd.DataFrame) -> None:
    rows = client.ahead(sales, horizon=12, level=[80])

    assert rows.columns.tolist() == ["unique_id", "ds", "cutoff", "baseline", "forecast", "forecast-lo-80", "forecast-hi-80"]
    assert rows["ds"].dtype == sales["ds"].dtype
    jam = rows[rows["unique_id"] == "=jam"].set_index("ds")["forecast"]
    assert jam.index.tolist() == pd.date_range("2024-01-01", periods=12, freq="MS").tolist()
    assert jam.tolist() == pytest.approx([100] * 11 + [150], abs=5)


def test_a_series_of_periods_is_forecast_in_periods(client: Client, sales: pd.DataFrame) -> None:
    tea = sales[sales["unique_id"] == "tea"].set_index("ds")["y"].rename_axis(None).to_period("M")

    assert client.ahead(tea, horizon=2)["ds"].tolist() == [pd.Period("2024-01"), pd.Period("2024-02")]


def test_a_model_forecasts_what_the_command_does(client: Client, sales: pd.DataFrame, tmp_path: Path) -> None:
    sales.to_csv(tmp_path / "sales.csv", index=False)
    for command in (
        "train sales.csv --horizon 2 --baseline naive --without encoder,mlp --out m.forecast",
        "predict m.forecast sales.csv --out p.csv",
    ):
        subprocess.run(["forecast", *command.split()], cwd=tmp_path, check=True, capture_output=True)
    client.push("shop", tmp_path / "m.forecast")

    rows = client.forecast("shop", sales, level=[50, 80])

    assert rows["forecast"].tolist() == pytest.approx(pd.read_csv(tmp_path / "p.csv")["forecast"].tolist())
    assert (rows["forecast-lo-80"] <= rows["forecast-lo-50"]).all()
    assert [model["name"] for model in client.models()] == ["shop"]


def test_actuals_may_be_a_table_of_their_own_and_a_table_a_path(client: Client, log: pd.DataFrame, tmp_path: Path) -> None:
    log.drop(columns="y").to_csv(tmp_path / "plans.csv", index=False)

    apart = client.replay(tmp_path / "plans.csv", actuals_file=log[["unique_id", "ds", "y"]], actual="y", forecast="plan")

    assert apart.summary["gain"] == pytest.approx(client.replay(log, actual="y", forecast="plan").summary["gain"])


def test_a_refusal_has_its_cause_and_its_remedy(client: Client, log: pd.DataFrame) -> None:
    with pytest.raises(ServiceError, match=r"no parameter 'los'\. Choose from .*loss") as refusal:
        client.replay(log, actual="y", forecast="plan", los="mae")

    assert (refusal.value.status, refusal.value.faults[0].field) == (400, "los")


def test_a_warning_comes_once_and_points_at_the_call(client: Client, log: pd.DataFrame) -> None:
    one = log.loc[log["unique_id"] == 7, ["ds", "y", "plan"]]

    with pytest.warns(ServiceWarning, match="anchor") as caught:
        client.replay(one, actual="y", forecast="plan", horizon=2)

    assert [each.filename for each in caught if "anchor" in str(each.message)] == [__file__]
