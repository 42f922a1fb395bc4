"""What a stream's calls cost on PostgreSQL, beside an earlier release's server, and a live cycle of 100,000 products."""

import argparse
import json
import random
import statistics
import subprocess
import time
import uuid

from service import serve

NOISE = random.Random(0)


class Stream:
    """Its actuals are 5 over its forecasts."""

    def __init__(self, service, variables, horizon, stride=None, season=24, level=(90,)):
        self.service, self.connection, self.path = service, service.connect(), f"/v1/streams/wide-{uuid.uuid4().hex[:8]}"
        self.names, self.horizon, self.stride, self.level, self.start = [f"v{v}" for v in range(variables)], horizon, stride or horizon, level, 0
        service.call("PUT", self.path, {"variables": self.names, "horizon": horizon, "frequency": "step", "season": season, "loss": "mae"})

    def seconds(self, names=None):
        """Of the next forecast, or of some variables' part of it."""
        def table(bias, steps):
            return {name: [round(100 + bias + NOISE.gauss(0, 2), 2) for _ in range(steps)] for name in names or self.names}

        self.start += self.stride if not names or self.names[0] in names else 0
        body = json.dumps({"series": table(5, self.stride), "end": self.start - 1, "baseline": table(0, self.horizon), "level": self.level}).encode()
        started = time.monotonic()
        self.service.call("POST", f"{self.path}/forecasts", body, self.connection)
        return time.monotonic() - started

    def mean(self, calls):
        return statistics.mean(self.seconds() for _ in range(calls))


def log_position(database):
    return int(subprocess.run(["psql", database, "-Atc", "SELECT pg_current_wal_lsn() - '0/0'"], check=True, capture_output=True).stdout)


def narrow(services, _):
    """The servers take turns, so that both meet the same machine."""
    streams = [Stream(service, 1, 24) for service in services]
    rounds = [[stream.mean(240) for stream in streams] for _ in range(16)][8:]
    return [f"{1 / statistics.median(seconds):.0f}" for seconds in zip(*rounds)]


def logged(services, database):
    for stream in (Stream(service, 7, 24) for service in services):
        stream.mean(48)
        before = log_position(database)
        stream.mean(96)
        yield f"{(log_position(database) - before) / 96e3:.0f} KB"


def wide(services, _):
    for service in services:
        seconds = Stream(service, 1000, 100).mean(16)
        yield f"{seconds:.2f} s, {service.resident_megabytes('VmHWM'):.0f} MiB"


def one_of_many(services, _):
    stream = Stream(services[0], 1000, 100)
    stream.mean(8)
    return [f"{statistics.mean(stream.seconds([name]) for name in stream.names[:96]) * 1e3:.0f} ms", *["refused"] * (len(services) - 1)]


def fleet(services, _):
    stream = Stream(services[0], 100_000, 3, stride=1, season=12, level=())
    seconds = [stream.seconds() for _ in range(16)]
    peak = services[0].resident_megabytes("VmHWM")
    return [f"{statistics.mean(seconds):.1f} s, at most {max(seconds):.1f} s, {peak:.0f} MiB", *["refused"] * (len(services) - 1)]


# With the memory of the container whose heap limit the server is given.
CASES = {
    "narrow": ("One variable × 24 steps: calls a second from one client", narrow, 1024),
    "logged": ("7 × 24: PostgreSQL's log for each forecast", logged, 1024),
    "wide": ("1,000 × 100: a forecast, and the peak memory", wide, 1024),
    "one": ("One variable of those 1,000", one_of_many, 1024),
    "fleet": ("100,000 × 3, in 2 GiB: a cycle, and the peak memory", fleet, 2048),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", help="the output folder of 'dotnet publish src/ForecastService.Api -c Release'")
    parser.add_argument("earlier", help="the same of release 0.2.0")
    parser.add_argument("postgres", help="a URL such as postgres://postgres@localhost, at which it may create databases")
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    options = parser.parse_args()
    print("| Stream | This release | 0.2.0 |\n| --- | --- | --- |")
    for label, case, megabytes in map(CASES.get, options.cases):
        names = [f"benchmark_{uuid.uuid4().hex[:8]}" for _ in range(2)]
        for name in names:
            subprocess.run(["psql", options.postgres, "-qc", f"CREATE DATABASE {name}"], check=True)
        heap = {"DOTNET_GCHeapHardLimit": hex(megabytes * 3 // 4 << 20)}
        with serve(options.published, f"{options.postgres}/{names[0]}", heap) as new, serve(options.earlier, f"{options.postgres}/{names[1]}", heap) as old:
            print(f"| {label} | {' | '.join(case([new, old], options.postgres))} |", flush=True)
        for name in names:
            subprocess.run(["psql", options.postgres, "-qc", f"DROP DATABASE {name}"], check=True)
