"""Runs a forecaster of statsforecast or mlforecast on a long file, and prints the forecasts as 'forecast ahead --json' does."""

import json
import sys
import warnings

import pandas as pd


def classical(rows, name, horizon, season):
    from statsforecast import StatsForecast, models
    model = models.IMAPA() if name == "IMAPA" else getattr(models, name)(season_length=season)
    return StatsForecast([model], freq=1, fallback_model=models.Naive()).forecast(df=rows, h=horizon)


def trees(rows, name, horizon, season):
    """One model for all series, on their standardised values or changes, whichever forecast the last horizon of the rows better."""
    from lightgbm import LGBMRegressor
    from mlforecast import MLForecast
    from mlforecast.target_transforms import Differences, LocalStandardScaler

    def forecast(past, lag):
        model = LGBMRegressor(objective="l1", n_estimators=200, verbosity=-1, n_jobs=1)
        transforms = [*([Differences([lag])] if lag else []), LocalStandardScaler()]
        fitted = MLForecast({name: model}, freq=1, lags=range(1, max(4, season + 1) + 1), target_transforms=transforms).fit(past, dropna=False)
        return fitted.predict(horizon)

    def held_out_error(lag):
        long = rows[rows.groupby("unique_id").ds.transform("size") > horizon + season + 2]
        past = long[long.groupby("unique_id").cumcount(ascending=False) >= horizon]
        scales = past.groupby("unique_id").y.apply(lambda y: y.diff(season).abs().mean())
        scored = forecast(past, lag).merge(long)
        return ((scored[name] - scored.y).abs().groupby(scored.unique_id).mean() / scales[scales > 0]).mean()

    return forecast(rows, min([0, season], key=held_out_error))


def main(file, name, horizon, season):
    warnings.simplefilter("ignore")
    rows = pd.read_csv(file, dtype={"y": float}).dropna()
    rows["ds"] = rows.groupby("unique_id").cumcount()
    forecasts = (trees if name == "LightGBM" else classical)(rows, name, int(horizon), int(season))
    json.dump({"forecast": forecasts.groupby("unique_id")[name].apply(list).to_dict()}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:5])
