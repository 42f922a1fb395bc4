"""'forecast replay' on generated logs of 30 cycles and 3 leads: ever more series, and totals over them."""

import argparse
import os
import subprocess
import tempfile

import numpy
import pandas

CYCLES, LEADS = 30, 3


def generate(path, series):
    """Plans that are a tenth too high, in families of 30."""
    random, months = numpy.random.default_rng(0), pandas.date_range("2020-01-01", periods=CYCLES + LEADS, freq="MS").strftime("%Y-%m-%d")
    levels = random.lognormal(4, 1, series)
    sold = (levels[:, None] * random.normal(1, 0.15, (series, CYCLES + LEADS))).round()
    product, cycle, lead = (axis.ravel() for axis in numpy.indices((series, CYCLES, LEADS)))
    pandas.DataFrame({
        "unique_id": product, "family": product // 30, "cutoff": months[cycle], "ds": months[cycle + lead + 1], "y": sold[product, cycle + lead + 1],
        "plan": (levels[product] * random.normal(1.1, 0.03, len(product))).round(1),
    }).to_csv(path, index=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the forecast command")
    parser.add_argument("--series", type=int, nargs="+", default=[10_000, 30_000, 100_000])
    options = parser.parse_args()
    print("| Series | Totals | Processor seconds | Peak memory |\n| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for count in options.series:
            generate(log := os.path.join(folder, "log.csv"), count)
            for totals in [0, count // 30] if count == 30_000 else [0]:
                command = [options.program, "replay", log, "--actual", "y", "--forecast", "plan", "--loss", "mae", "--json"]
                process = subprocess.Popen([*command, "--sum-by" if totals else "--ignore", "family"], stdout=subprocess.DEVNULL)
                _, status, usage = os.wait4(process.pid, 0)
                if status != 0:
                    raise RuntimeError(f"The replay of {count} series failed.")
                print(f"| {count:,} | {totals:,} | {usage.ru_utime + usage.ru_stime:.1f} | {usage.ru_maxrss / 1024:.0f} MiB |", flush=True)
