"""The tables of streams on files with meter faults, and with rival forecasts."""

import statistics

import pandas

from fleets import decaying_average, replayed
from forecasts import percent
from runner import MIDNIGHTS

LATER = "2017-07-01"


def gain(rows):
    """The share of the squared error removed, over rows of --out."""
    return 1 - ((rows.y - rows.forecast) ** 2).sum() / ((rows.y - rows.baseline) ** 2).sum()


def grid_rows(runner, grid):
    """All rows with an actual, and those without meter faults."""
    rows, _ = replayed(runner, *runner.file(f"{grid} demand"), "--horizon", 24, "--delay", 24)
    return rows, rows.query("abs(y - baseline) <= 0.35 * abs(baseline)")


def grids(runner):
    yield ["Rows scored", *MIDNIGHTS, "Mean"]
    both = [grid_rows(runner, grid) for grid in MIDNIGHTS]
    for label, gains in [
        ("After the first two years, without meter faults", [gain(sound[sound.ds >= LATER]) for _, sound in both]),
        ("All years, without meter faults", [gain(sound) for _, sound in both]),
        ("All", [gain(rows) for rows, _ in both]),
    ]:
        yield [label, *map(percent, gains), percent(statistics.mean(gains))]


def worst(runner):
    yield ["Grid", "Gain", "Worst day", "Worst week", "Decaying average: gain", "Worst day", "Worst week"]
    for grid in MIDNIGHTS:
        _, rows = grid_rows(runner, grid)
        rows = rows.assign(hour=rows.ds.dt.hour)
        cells = []
        for own in (rows, rows.assign(forecast=decaying_average(rows, by=["hour"]))):
            days = pandas.DataFrame({"before": own.y - own.baseline, "after": own.y - own.forecast}).pow(2).groupby(own.cutoff).sum()
            harm = (days.after - days.before) / days.before.mean()
            cells += [percent(gain(own)), f"{harm.max():+.1f}", f"{harm.rolling(7).sum().max():+.1f}"]
        yield [grid, *cells]


def rivals(runner):
    yield ["Forecast", "Rivals", "Stream, alone", "Stream, with them", "Frozen, alone", "Frozen, with them"]
    experts = list(pandas.read_csv(runner.data / "outside/opera_france_65_experts.csv").columns[3:])
    epex = ["--actual", "actual", "--forecast", "lear_1", "--anchor", "2019-01-01T00:00"]
    for label, name, options, horizon, others in [
        ("EPEX price, LEAR", "outside/epex_de_lear_2019_2023.csv.gz", epex, 24, ["lear_2", "lear_3", "lear_4"]),
        ("NP price, LEAR", "NP price, LEAR", [], 24, ["DNN Ensemble"]),
        ("DE price, LEAR", "DE price, LEAR", [], 24, ["DNN Ensemble"]),
        ("French load, RTE", "outside/opera_france_65_experts.csv", ["--actual", "Load", "--forecast", "Forecast_RTE_dayahead"], 1, experts),
    ]:
        both = [[*options, "--loss", "mae", *(word for rival in named for word in ("--rival", rival))] for named in ([], others)]
        live = [runner.run("replay", *runner.file(name), "--horizon", horizon, *each, "--json") for each in both]
        frozen = [runner.train(name, horizon, *each)["score"] for each in both]
        yield [label, len(others), *(percent(score["gain"]) for score in live + frozen)]
