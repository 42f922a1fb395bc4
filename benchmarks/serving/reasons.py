"""What reasons add to the audit log: the same calls to two servers, of which the first keeps none."""

import argparse
import contextlib
import datetime
import math
import random
import sqlite3
import tempfile

from service import serve

SHAPES = {"1 variable × 24 hours": (1, 24, "PT1H"), "20 × 96 steps": (20, 96, "step"), "500 × 3 steps": (500, 3, "step")}
CYCLES = 60


def calls(variables, horizon, frequency):
    """Forecasts in two decimals that run 10% high, so that nearly every value is corrected."""
    noise = random.Random(0)

    def truth(variable, step):
        return 100 + variable + 20 * math.sin(math.pi * step / 12)

    for start in range(horizon, (CYCLES + 1) * horizon, horizon):
        yield {
            "end": start - 1 if frequency == "step" else (datetime.datetime(2024, 1, 1) + datetime.timedelta(hours=start - 1)).isoformat(),
            "series": {f"v{v}": [round(truth(v, t) + noise.gauss(0, 3), 2) for t in range(start - horizon, start)] for v in range(variables)},
            "baseline": {f"v{v}": [round(1.1 * truth(v, t), 2) for t in range(start, start + horizon)] for v in range(variables)},
        }


def sizes(published):
    """For each shape, the bytes of its forecasts' records, and of all its records."""
    with tempfile.TemporaryDirectory() as folder:
        with serve(published, folder=folder) as service:
            for number, (variables, horizon, frequency) in enumerate(SHAPES.values()):
                settings = {"variables": [f"v{v}" for v in range(variables)], "horizon": horizon, "frequency": frequency, "loss": "mae"}
                service.call("PUT", f"/v1/streams/s{number}", settings)
                for body in calls(variables, horizon, frequency):
                    service.call("POST", f"/v1/streams/s{number}/forecasts", body)
        with contextlib.closing(sqlite3.connect(f"{folder}/forecast.db")) as database:
            size = "(length(detail) + coalesce(length(numbers), 0))"
            return database.execute(f"SELECT sum({size} * (kind = 'forecast')), sum({size}) FROM audit_log GROUP BY stream ORDER BY stream").fetchall()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("before", help="the published server of 0.2.0")
    parser.add_argument("published", help="the output folder of 'dotnet publish src/ForecastService.Api -c Release'")
    options = parser.parse_args()
    print("| Stream | Forecast records | The whole log |\n| --- | --- | --- |")
    for label, before, after in zip(SHAPES, sizes(options.before), sizes(options.published)):
        print(f"| {label} | {' | '.join(f'× {new / old:.2f}' for old, new in zip(before, after))} |")
