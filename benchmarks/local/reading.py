"""'forecast inspect' beside pandas.read_csv with date parsing, each as a whole process."""

import argparse
import os
import sys
import tempfile

import numpy
import pandas

from timing import generate, measure

PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1], parse_dates=[0])"


def log(folder, series, cycles=30, leads=3):
    """A monthly planning log, with a row for each series, cycle and lead."""
    name, cycle, lead = (part.ravel() for part in numpy.meshgrid(range(series), range(cycles), range(1, leads + 1), indexing="ij"))
    months = pandas.date_range("2020-01-01", periods=cycles + leads, freq="MS").strftime("%Y-%m-%d")
    sold, path = numpy.random.default_rng(0).poisson(100, (series, len(months))), os.path.join(folder, "log.csv")
    rows = {"unique_id": name, "cutoff": months[cycle], "ds": months[cycle + lead], "y": sold[name, cycle + lead], "plan": (1.1 * sold[name, cycle]).round(2)}
    pandas.DataFrame(rows).to_csv(path, index=False)
    return path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the forecast command")
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for rows in (100, 100_000, 1_000_000):
            path = generate(folder, rows, 10)
            size = f"{os.path.getsize(path) / 1e6:.0f} MB"
            measure(f"{size}, forecast", options.runs, options.program, "inspect", path, "--json")
            measure(f"{size}, pandas", options.runs, sys.executable, "-c", PANDAS, path)
        for series in (10_000, 100_000):
            measure(f"A log of {series} series", options.runs, options.program, "inspect", log(folder, series), "--actual", "y", "--forecast", "plan", "--json")
