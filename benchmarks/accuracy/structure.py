"""The tables of who leads whom, and of filled gaps."""

import re

import numpy
import pandas


def auroc(influences, names, links):
    """Over all ordered pairs of different variables. A pair that was not weighed scores 0."""
    found = {(pair["from"], pair["to"]): pair["strength"] for pair in influences}
    pairs = [(cause, effect) for cause in names for effect in names if cause != effect]
    true, false = ([found.get(pair, 0) for pair in pairs if (pair in links) == wanted] for wanted in (True, False))
    return sum((a > b) + (a == b) / 2 for a in true for b in false) / (len(true) * len(false))


def influences(runner):
    yield ["Data", "Encoder", "CALAS", "Conditional Granger test", "Correlation"]
    for label, name, truth, published in [
        ("Finance (simulated)", "finance_random-rels_20_1A.csv", "finance_random-rels_20_1A_truth.csv", (0.998, 0.43)),
        ("NetSim 7 (simulated)", "netsim_7.csv", "netsim_7_truth.csv", (0.87, 0.84)),
        ("Web servers", "it_web.csv", "it_web_truth.txt", (0.56, 0.62)),
    ]:
        scores = []
        for options in ([], ["--baseline", "dlinear", "--calas", "input"]):
            result = runner.train(f"causal/{name}", 1, *options)
            names = result["model"]["variables"]
            lines = [re.split(r"[,\s]+", line)[:2] for line in (runner.data / "causal" / truth).read_text().splitlines() if line.strip()]
            links = {tuple(names[int(end)] if truth.endswith(".csv") else end for end in line) for line in lines}
            explained = runner.run("explain", result["bundle"], runner.data / "causal" / name, "--json")
            scores.append(f"{auroc(explained['influences'], names, links):.3f}")
        yield [label, *scores, *published]


def imputation(runner):
    yield ["Method", "MSE", "MAE"]
    truth = pandas.read_csv(runner.file("Weather")[0], index_col=0, encoding_errors="replace").replace(-9999, numpy.nan)
    truth = truth[~truth.index.duplicated()]
    random, hidden = numpy.random.default_rng(0), numpy.zeros(truth.shape, bool)
    for column in hidden.T:
        while column.mean() < 0.25:
            start = random.integers(len(column))
            column[start:start + random.integers(1, 145)] = True
    holed, filled = runner.results / "holed.csv", runner.results / "filled.csv"
    truth.mask(hidden).to_csv(holed)
    runner.run("impute", holed, "--out", filled)
    ours = pandas.read_csv(filled, index_col=0, parse_dates=True).loc[pandas.to_datetime(truth.index)]
    for label, guess in [("linear interpolation", truth.mask(hidden).interpolate(limit_direction="both")), ("`impute`", ours)]:
        errors = ((guess.values - truth.values) / truth.std().values)[hidden]
        yield [label, f"{numpy.nanmean(errors ** 2):.4f}", f"{numpy.nanmean(abs(errors)):.4f}"]
