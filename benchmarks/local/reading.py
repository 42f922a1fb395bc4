"""'forecast inspect' beside pandas.read_csv with date parsing, each as a whole process."""

import argparse
import os
import sys
import tempfile

from timing import generate, measure

PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1], parse_dates=[0])"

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
