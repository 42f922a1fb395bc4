"""Times whole commands, and makes the files that they read."""

import os
import statistics
import subprocess
import time

import numpy
import pandas


def run(*command):
    """Seconds and peak megabytes."""
    started = time.monotonic()
    # A child starts out with its parent's peak, so GNU time stands between them.
    process = subprocess.run(["/usr/bin/time", "-f", "%M", *map(str, command)], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    return time.monotonic() - started, int(process.stderr.split()[-1]) / 1024


def spread(values, unit):
    return f"{statistics.median(values):.3g} {unit} ({min(values):.3g} to {max(values):.3g})"


def measure(label, runs, *command):
    seconds, megabytes = zip(*(run(*command) for _ in range(runs)))
    print(f"{label}: {spread(seconds, 's')}, {max(megabytes):.0f} MB", flush=True)


def generate(folder, rows, variables):
    """An hourly CSV file of daily waves on slow noise."""
    random, path = numpy.random.default_rng(0), os.path.join(folder, f"{rows}x{variables}.csv")
    waves = 10 * numpy.sin(numpy.arange(rows)[:, None] * numpy.pi / 12 + random.uniform(0, 6, variables))
    noise = pandas.DataFrame(random.normal(0, 20, (rows, variables))).ewm(alpha=0.05).mean().values
    times = pandas.date_range("1900-01-01", periods=rows, freq="h", name="time")
    pandas.DataFrame(100 + waves + noise, times).add_prefix("v").round(4).to_csv(path)
    return path
