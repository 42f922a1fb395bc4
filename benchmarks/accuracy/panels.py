"""'forecast ahead' on panels of short series, beside published figures and beside Nixtla's libraries."""

import os
import pathlib
import statistics

import numpy as np
import pandas as pd

# Horizon, season, and the lowest published MASE among ETS, Theta and ARIMA.
PANELS = {
    "m3_yearly": (6, 1, 2.610), "m3_quarterly": (8, 4, 1.119), "m3_monthly": (18, 12, 0.855),
    "tourism_quarterly": (8, 4, 1.597), "tourism_monthly": (24, 12, 1.483), "hospital": (12, 12, 0.761), "carparts": (12, 12, 0.958),
}
PEERS = ["AutoETS", "AutoTheta", "IMAPA", "LightGBM"]


def read(runner, name):
    """A panel's rows. For validation, those that the test holds out are not among them."""
    rows = pd.read_csv(runner.data / "panels" / f"{name}.csv.gz")
    return (rows if runner.period == "test" else rows[rows.test == 0]).drop(columns="test")


def cut(rows, steps):
    """The rows before each series' last steps, and those steps."""
    held = rows.groupby("unique_id").cumcount(ascending=False) < steps
    return rows[~held], rows[held]


def saved(runner, name, rows):
    file = runner.results / f"{name}-{runner.period}.csv"
    rows.to_csv(file, index=False)
    return file


def split(runner, name, spiked=False):
    """A file of the rows before the horizon, and by series its MASE scale and the values held out."""
    horizon, season, _ = PANELS[name]
    past, held = cut(read(runner, name), horizon)
    scales = past.groupby("unique_id").y.apply(lambda y: y.diff(season).abs().mean())
    truth = {series: (scales[series], y.to_numpy()) for series, y in held.groupby("unique_id").y if scales.get(series, 0) > 0 and y.notna().all()}
    if spiked:
        past = past.assign(y=past.y * np.where(np.random.default_rng(0).random(len(past)) < 1 / 200, 50, 1))
    return saved(runner, f"{name}-spiked" if spiked else name, past), truth


def mase(forecasts, truth):
    return statistics.mean(np.abs(actuals - forecasts[series]).mean() / scale for series, (scale, actuals) in truth.items())


def ahead(runner, name, file):
    return runner.run("ahead", file, "--horizon", PANELS[name][0], "--loss", "mae", "--level", 80, "--json")


def panels(runner):
    yield "Panel", "Series scored", "MASE", "Best published", "Ratio", "80% interval covered", "Processor seconds", "GB"
    ratios, coverages = [], []
    for name, (_, _, published) in PANELS.items():
        file, truth = split(runner, name)
        result = ahead(runner, name, file)
        error, bounds = mase(result["forecast"], truth), result["intervals"]["80"]
        ratios.append(error / published)
        coverages.append(np.mean([(bounds["lower"][series] <= y) & (y <= bounds["upper"][series]) for series, (_, y) in truth.items()]))
        yield (name, len(truth), f"{error:.3f}", f"{published:.3f}", f"{ratios[-1]:.3f}", f"{coverages[-1]:.1%}",
               f"{result['processor']:.0f}", f"{result['gigabytes']:.1f}")
    yield "Mean (geometric for ratios)", "", "", "", f"{statistics.geometric_mean(ratios):.3f}", f"{np.mean(coverages):.1%}", "", ""


def spikes(runner):
    yield "Panel", "MASE", "With wild values", "Rise"
    rises = []
    for name in PANELS:
        clean, spiked = (mase(ahead(runner, name, file)["forecast"], truth) for file, truth in (split(runner, name), split(runner, name, spiked=True)))
        rises.append(spiked / clean)
        yield name, f"{clean:.3f}", f"{spiked:.3f}", f"{rises[-1] - 1:.1%}"
    yield "Geometric mean", "", "", f"{statistics.geometric_mean(rises) - 1:.1%}"


def run_peer(runner, *arguments):
    """PEER_PYTHON names a Python that has statsforecast, mlforecast and lightgbm."""
    peer = type(runner)(os.environ["PEER_PYTHON"], runner.data, runner.results, runner.period)
    return peer.run(pathlib.Path(__file__).with_name("nixtla_peer.py"), *arguments, "--json")


def peers(runner):
    yield "Panel", "`ahead`", *PEERS
    ratios, seconds = [], []
    for name, (horizon, season, published) in PANELS.items():
        file, truth = split(runner, name)
        results = [ahead(runner, name, file), *(run_peer(runner, file, model, horizon, season) for model in PEERS)]
        errors = [mase(result["forecast"], truth) for result in results]
        ratios.append([error / published for error in errors])
        seconds.append([result["processor"] for result in results])
        yield name, *(f"{error:.3f} in {spent:.1f} s" for error, spent in zip(errors, seconds[-1]))
    yield "Mean ratio to the best published, and total time", *(
        f"{statistics.geometric_mean(own):.3f} in {sum(spent):.0f} s" for own, spent in zip(zip(*ratios), zip(*seconds)))


def rare(runner):
    yield "Car parts", "MASE", "RMSSE"
    (file, truth), (horizon, season, _) = split(runner, "carparts"), PANELS["carparts"]
    sizes = pd.read_csv(file).groupby("unique_id").y.apply(lambda y: np.sqrt((y.diff(season) ** 2).mean()))
    for forecaster, result in [("`ahead --loss mae`", ahead(runner, "carparts", file)), ("`ahead`", runner.run("ahead", file, "--horizon", horizon, "--json")),
                               ("IMAPA", run_peer(runner, file, "IMAPA", horizon, season))]:
        rmsse = statistics.mean(np.sqrt(np.mean((y - result["forecast"][series]) ** 2)) / sizes[series] for series, (_, y) in truth.items())
        yield forecaster, f"{mase(result['forecast'], truth):.3f}", f"{rmsse:.3f}"


def cumulative(runner):
    yield "Panel", "Totals scored", "Covered by `q-80`", "Covered by `q-95`"
    for name in ("hospital", "tourism_monthly", "tourism_quarterly"):
        rows, covered = read(runner, name), []
        for origin in range(4):
            rows, held = cut(rows, 3)
            result = runner.run("ahead", saved(runner, f"{name}-{origin}", rows), "--horizon", 3, "--quantiles", "0.8,0.95", "--cumulative", "--json")
            covered += [[total <= result["quantiles"][q][series][2] for q in ("0.8", "0.95")] for series, total in held.groupby("unique_id").y.sum().items()]
        yield name, len(covered), *(f"{share:.1%}" for share in np.mean(covered, axis=0))


def airline(runner):
    yield "Forecast of 1960", "MAE"
    rows = pd.read_csv(runner.data / "business/air_passengers.csv")
    file, values = runner.results / "airline.csv", rows.iloc[:, 1].to_numpy()
    rows[:-12].to_csv(file, index=False)
    [forecast] = runner.run("ahead", file, "--horizon", 12, "--json")["forecast"].values()
    yield "`ahead`", f"{np.abs(values[-12:] - forecast).mean():.1f}"
    yield "Seasonal naive", f"{np.abs(values[-12:] - values[-24:-12]).mean():.1f}"
