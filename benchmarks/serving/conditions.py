"""How often a stream says that it is hurting: on pure noise, and on a grid's day-ahead forecasts, where it should in the worst week."""

import argparse
import json

import numpy
import pandas

from service import serve


def run(service, name, actuals, baselines, delay):
    """For each day: the squared error that its corrections added, and whether the stream was hurting once its actuals were in."""
    horizon, path = actuals.shape[1], f"/v1/streams/{name}"
    service.call("PUT", path, {"variables": ["y"], "horizon": horizon, "frequency": "step", "season": horizon, "delay": delay * horizon})
    added, hurting = numpy.zeros(len(actuals)), numpy.zeros(len(actuals), bool)

    def listed(values):
        return [None if numpy.isnan(value) else value for value in values.tolist()]

    for day in range(delay + 1, len(actuals)):
        known = day - delay - 1
        body = {"series": {"y": listed(actuals[known])}, "end": (known + 1) * horizon - 1, "baseline": {"y": listed(baselines[day])}}
        served = numpy.array(json.loads(service.call("POST", f"{path}/forecasts", body))["forecast"]["y"], float)
        added[day] = numpy.nansum((served - actuals[day]) ** 2 - (baselines[day] - actuals[day]) ** 2)
        hurting[known] = any(condition["kind"] == "hurting" for condition in json.loads(service.call("GET", path))["conditions"])
    return added, hurting


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", help="the output folder of 'dotnet publish src/ForecastService.Api -c Release'")
    parser.add_argument("california", help="eia930_CISO.csv")
    options = parser.parse_args()
    noise = numpy.random.default_rng(1)
    with serve(options.published) as service:
        for horizon in (1, 24):
            shape = (150, horizon)
            days = numpy.array([run(service, f"n{horizon}-{i}", noise.normal(100, 5, shape), numpy.full(shape, 100.0), 0)[1] for i in range(10)])
            print(f"Noise, horizon {horizon}: hurting in {days.mean():.1%} of the cycles; {days.any(axis=1).sum()} of 10 streams ever are")

        grid = pandas.read_csv(options.california, index_col=0).apply(pandas.to_numeric, errors="coerce")[9:]
        actuals, baselines = (grid[name].to_numpy()[:len(grid) // 24 * 24].reshape(-1, 24) for name in grid)
        complete = ~numpy.isnan(baselines).any(axis=1)
        actuals = numpy.where(abs(actuals - baselines) <= 0.35 * baselines, actuals, numpy.nan)
        added, hurting = run(service, "grid", actuals[complete], baselines[complete], delay=1)
        worst = numpy.convolve(added, numpy.ones(7), "valid").argmax()
        print(f"California: hurting on {hurting.mean():.1%} of the days; in the worst week, on days {numpy.flatnonzero(hurting[worst:worst + 7]) + 1}")
