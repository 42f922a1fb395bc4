"""'forecast ahead' with totals: what reconciling gains, and what it costs."""

import numpy as np
import pandas as pd

import panels

HORIZON, SEASON = 8, 4


def reconciled(runner):
    yield "Level", "Series", "MASE, each by itself", "MASE, reconciled", "Largest gap to the parts' sum, by itself", "Reconciled"
    rows = pd.read_csv(runner.data / "business/tourism_quarterly_long.csv")
    quarters = sorted(set(rows.Quarter))[:None if runner.period == "test" else -HORIZON]
    names = {"Total": rows.Region.map(lambda _: "total"), "States": "State=" + rows.State, "Purposes": "Purpose=" + rows.Purpose,
             "Regions by purpose": rows.Region + "/" + rows.Purpose}
    levels = {level: rows.groupby([name.rename("unique_id"), "Quarter"]).Trips.sum().unstack()[quarters] for level, name in names.items()}

    def forecast(name, past, *options):
        file = panels.saved(runner, name, past[past.Quarter.isin(quarters[:-HORIZON])])
        return pd.DataFrame(runner.run("ahead", file, "--horizon", HORIZON, "--id", "unique_id", *options, "--json")["forecast"]).T

    alone = forecast("levels", pd.concat(levels.values()).stack().rename("Trips").reset_index())
    together = forecast("parts", rows.assign(unique_id=names["Regions by purpose"]).drop(columns="Region"),
                        "--sum-by", "State", "--sum-by", "Purpose", "--sum-by", "all")
    errors = []
    for level, table in levels.items():
        scales = table.iloc[:, :-HORIZON].diff(SEASON, axis=1).abs().mean(axis=1)
        errors.append([(np.abs(table.iloc[:, -HORIZON:].to_numpy() - own.loc[table.index]).mean(axis=1) / scales).mean() for own in (alone, together)])
        total_of = names[level].groupby(names["Regions by purpose"]).first()
        gaps = [np.abs(own.loc[total_of.index].groupby(total_of).sum() / own.loc[table.index] - 1).max().max() for own in (alone, together)]
        yield level, len(table), *(f"{error:.3f}" for error in errors[-1]), *(f"{gap:.1%}" for gap in gaps)
    yield "Mean", "", *(f"{error:.3f}" for error in np.mean(errors, axis=0)), "", ""


def many_totals(runner, parts=30_000, totals=1_000, months=36):
    yield "30,000 generated series of 36 months, 6 ahead", "Processor seconds", "GB"
    random, part = np.random.default_rng(0), np.repeat(np.arange(parts), months)
    means = np.outer(random.lognormal(4, 1, parts), 1 + 0.2 * np.sin(np.arange(months) * np.pi / 6))
    rows = pd.DataFrame({"unique_id": [f"p{i}" for i in part], "ds": np.tile(pd.date_range("2020-01", periods=months, freq="MS"), parts),
                         "y": random.poisson(means).ravel()})
    for words, file, options in [("By themselves", panels.saved(runner, "many", rows), []),
                                 ("Under 1,000 totals", panels.saved(runner, "many-totals", rows.assign(family=[f"f{i}" for i in part % totals])),
                                  ["--parent", "family"])]:
        result = runner.run("ahead", file, "--horizon", 6, "--level", 80, *options, "--out", file.with_suffix(".out.csv"))
        yield words, f"{result['processor']:.0f}", f"{result['gigabytes']:.1f}"
