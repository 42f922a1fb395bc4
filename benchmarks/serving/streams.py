"""Stream forecasts a second: day-ahead forecasts of one variable, each settling the day before."""

import argparse
import concurrent.futures
import contextlib
import json
import math
import random
import time
import uuid

from service import serve

HORIZON = 24


def day(number, noise):
    def baseline(start):
        return [round(400 + 50 * math.sin(math.pi * step / 12), 2) for step in range(start, start + HORIZON)]

    start = number * HORIZON
    actuals = [round(value + 10 + noise.gauss(0, 5), 2) for value in baseline(start - HORIZON)]
    return json.dumps({"series": {"load": actuals}, "end": start - 1, "baseline": {"load": baseline(start)}, "level": [90]}).encode()


def run(replicas, streams, days, clients):
    """Each client has its own streams, and sends each call to the next replica, which is the worst case for their caches."""
    prefix, noise = uuid.uuid4().hex[:8], random.Random(0)
    paths = [f"/v1/streams/benchmark-{prefix}-{number}" for number in range(streams)]
    bodies = [day(number + 1, noise) for number in range(days)]
    connection = replicas[0].connect()
    for path in paths:
        replicas[0].call("PUT", path, {"variables": ["load"], "horizon": HORIZON, "frequency": "step", "season": 24}, connection)

    def client(own):
        connections = [replica.connect() for replica in replicas]
        for number, body in enumerate(bodies):
            for path in own:
                replicas[0].call("POST", f"{path}/forecasts", body, connections[number % len(replicas)])

    started, before = time.monotonic(), sum(replica.processor_seconds() for replica in replicas)
    with concurrent.futures.ThreadPoolExecutor(clients) as pool:
        list(pool.map(client, [paths[first::clients] for first in range(clients)]))
    seconds, cost = time.monotonic() - started, sum(replica.processor_seconds() for replica in replicas) - before
    return f"{streams * days / seconds:.0f} forecasts a second, {cost / streams / days * 1e3:.1f} ms of the servers' processor time each"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", help="the output folder of 'dotnet publish src/ForecastService.Api -c Release'")
    parser.add_argument("--replicas", type=int, default=1, help="more than one needs ConnectionStrings__Forecast")
    parser.add_argument("--streams", type=int, default=10)
    parser.add_argument("--days", type=int, default=300)
    parser.add_argument("--clients", type=int, default=5)
    options = parser.parse_args()
    with contextlib.ExitStack() as stack:
        running = [stack.enter_context(serve(options.published)) for _ in range(options.replicas)]
        print("warming up:", run(running, 10, 300, options.clients))
        print("measured:", run(running, options.streams, options.days, options.clients))
