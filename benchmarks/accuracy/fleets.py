"""The tables of many short series, of quantiles and of totals. Each figure is worked out from the rows of --out."""

import numpy
import pandas

from forecasts import percent

COLUMNS = ["--actual", "actual", "--forecast", "forecast"]
CYCLES, LEADS = 30, 3
PLANS = [("hospital", "smoothing", 1.1), ("hospital", "average", 1), ("tourism_monthly", "smoothing", 1), ("m3_monthly", "smoothing", 1),
         ("carparts", "average", 1)]
FLEETS = {"intel_demand": [], "srft_stations": [], "nws_cities_high": [], "ldaps_seoul_tmax": [], "imf_weo_gdp": ["--ignore", "known"]}
SETS = ["elia_load_2022", "covid_deaths_ceid", "covid_deaths_stevemcconnell", "covid_hosp_ensemble", "covid_hosp_umass_gbqr"]


def replayed(runner, file, *options):
    """The rows that have an actual, and the command's JSON."""
    path = runner.place([file, *options], ".csv")
    score = runner.run("replay", file, *options, "--out", path, "--json")
    return pandas.read_csv(path, parse_dates=["ds", "cutoff"], dtype={"unique_id": str}, keep_default_na=False, na_values=[""]).dropna(
        subset=["y", "baseline"]), score


def removed(rows, forecast):
    return 1 - (rows.y - forecast).abs().sum() / (rows.y - rows.baseline).abs().sum()


def planning_log(runner, panel, method, bias):
    """A flat forecast for three months from each of a panel's last 30, by smoothing at 0.2 or by the mean of the last three."""
    rows = pandas.read_csv(runner.data / f"panels/{panel}.csv.gz").dropna(subset="y")
    series = rows.groupby("unique_id").y
    level = series.ewm(alpha=0.2, adjust=False).mean() if method == "smoothing" else series.rolling(3, min_periods=1).mean()
    rows = rows.assign(forecast=(bias * level.droplevel(0)).round(3), cycle=CYCLES + LEADS - 1 - series.cumcount(ascending=False))
    months = pandas.date_range("2020-01-01", periods=CYCLES + LEADS, freq="MS")
    kept = rows.cycle.between(0, CYCLES - 1) & (series.transform("size") >= CYCLES + LEADS + 6)
    log = pandas.concat(
        rows.assign(actual=series.shift(-lead))[kept].assign(cutoff=months[rows.cycle[kept]], ds=months[rows.cycle[kept] + lead])
        for lead in range(1, LEADS + 1))
    path = runner.place([panel, method, bias], ".csv")
    log[["unique_id", "cutoff", "ds", "actual", "forecast"]].to_csv(path, index=False)
    return path


def as_known(rows, figures, by=None):
    """For each row, the figure of the latest time up to its cutoff."""
    ordered = rows.sort_values("cutoff").reset_index()
    return pandas.merge_asof(ordered, figures.sort_values("known"), left_on="cutoff", right_on="known", by=by).set_index("index").figure


def pooled_ratio(rows):
    sums = rows.groupby("ds")[["y", "baseline"]].sum().cumsum()
    return rows.baseline * as_known(rows, pandas.DataFrame({"known": sums.index, "figure": (sums.y / sums.baseline).values})).fillna(1)


def decaying_average(rows, by=("unique_id",), weight=0.1):
    """The baseline plus a mean of its errors that starts at zero."""
    errors = (rows.y - rows.baseline).groupby([rows[key] for key in (*by, "ds")]).mean()
    own = errors.groupby(level=list(by), group_keys=False)
    means = own.apply(lambda each: each.ewm(alpha=weight).mean()) * (1 - (1 - weight) ** (own.cumcount() + 1))
    return rows.baseline + as_known(rows, means.rename("figure").reset_index().rename(columns={"ds": "known"}), list(by)).fillna(0)


def worst_series(rows, forecast):
    errors = pandas.DataFrame({"before": rows.y - rows.baseline, "after": rows.y - forecast}).abs().groupby(rows.unique_id).sum().query("before > 0")
    return f"× {(errors.after / errors.before).max():.2f}"


def fleets(runner):
    yield ["Log", "Series × cycles", "Ours", "Worst series", "Pooled ratio", "Worst series", "Decaying average", "Worst series"]
    logs = [(f"{panel}, {method}{f' × {bias}' if bias != 1 else ''}", planning_log(runner, panel, method, bias), []) for panel, method, bias in PLANS]
    for label, file, options in logs + [(name, runner.data / f"fleets/{name}.csv.gz", options) for name, options in FLEETS.items()]:
        rows, score = replayed(runner, file, *COLUMNS, "--loss", "mae", *options)
        each = [cell for forecast in (rows.forecast, pooled_ratio(rows), decaying_average(rows))
                for cell in (percent(removed(rows, forecast)), worst_series(rows, forecast))]
        yield [label, f"{rows.unique_id.nunique():,} × {score['windows']}", *each]


def pinball(actual, forecast, level):
    return numpy.maximum(level * (actual - forecast), (level - 1) * (actual - forecast)).sum()


def quantiles(runner):
    yield ["Log", "Pinball loss removed", "80% interval covered before", "After"]
    for name in SETS:
        file = runner.place([name], ".csv")
        log = pandas.read_csv(runner.data / f"quantiles/{name}.csv.gz", dtype=str, keep_default_na=False)
        log[log.series.str.lower() != "us"][["series", "issued", "time", "quantile", "forecast", "actual"]].to_csv(file, index=False)
        rows, _ = replayed(runner, file, *COLUMNS)
        bounds = rows.pivot_table(index=["unique_id", "cutoff", "ds", "y"], columns="quantile", values=["baseline", "forecast"])
        actual = bounds.index.get_level_values("y")
        covered = [((bounds[side][0.1] <= actual) & (actual <= bounds[side][0.9])).mean() for side in ("baseline", "forecast")]
        gain = 1 - pinball(rows.y, rows.forecast, rows["quantile"]) / pinball(rows.y, rows.baseline, rows["quantile"])
        yield [name, percent(gain), *map(percent, covered)]


def lopsided(runner):
    yield ["Served", "Mean cost", "Actuals at or under it"]
    command = [runner.data / "outside/nyiso_zonal_load.csv.gz", "--id", "zone", *COLUMNS]
    usual, _ = replayed(runner, *command, "--level", 50)
    costed, _ = replayed(runner, *command, "--loss", "quantile:0.75")
    for label, rows, served in [("The baseline", usual, usual.baseline), ("The top of the 50% interval", usual, usual["hi-50"].fillna(usual.forecast)),
                                ("`--loss quantile:0.75`", costed, costed.forecast)]:
        yield [label, f"{pinball(rows.y, served, 0.75) / len(rows):.2f}", percent((rows.y <= served).mean())]


def totals(runner):
    yield ["Scored", "Error removed", "Worst series", "Largest gap from the sum"]
    file = runner.data / "fleets/eia930_region_SW.csv.gz"
    rows, _ = replayed(runner, file, *COLUMNS, "--parent", "parent", "--loss", "mae")
    total, parts = rows[rows.unique_id == "SW"].set_index("ds"), rows[rows.unique_id != "SW"]
    gap = (total.forecast - parts.groupby("ds").forecast.sum()).abs().max()
    published = pandas.read_csv(file, parse_dates=["time"]).query("series == 'SW'").set_index("time").actual
    published = total.assign(y=published.tz_localize(None)).dropna(subset="y")
    for label, own in [("The six parts", parts), ("Their total, on the sum of their actuals", total), ("Their total, on its published actuals", published)]:
        yield [label, percent(removed(own, own.forecast)), worst_series(own, own.forecast), "" if own is parts else f"{gap:.0e} MW"]
