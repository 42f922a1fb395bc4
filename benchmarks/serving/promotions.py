"""Promotes back and forth under load, and checks every reply against the version that it names."""

import argparse
import collections
import concurrent.futures
import itertools
import json
import sys

import numpy
from service import serve

CLIENTS = 8


def parts(reply):
    """A reply's version, and its numbers."""
    read = json.loads(reply)
    tables = [read["forecast"], read["baseline"], *read["intervals"]["90"].values()]
    return read["version"], numpy.array([list(table.values()) for table in tables])


def run(service, bundles, requests, promotions):
    name = service.upload(*bundles)
    path = f"/v1/models/{name}/forecast"
    longest = max(json.loads(service.call("GET", f"/v1/models/{name}?version={version}"))["history"] for version in (1, 2))
    body = json.dumps(service.window(name, longest)).encode()
    expected = dict(parts(service.call("POST", f"{path}?version={version}", body)) for version in (1, 2))
    # Requests that share a run may differ in the last digit, which is far less than the versions differ by.
    tolerance = 1e-3 * abs(expected[1] - expected[2]).max()
    numbers, interval, memory = itertools.count(1), requests // promotions, {}

    def client():
        connection, outcomes = service.connect(), collections.Counter()
        while (number := next(numbers)) <= requests:
            try:
                version, values = parts(service.call("POST", path, body, connection))
                outcomes[f"version {version}" if abs(values - expected[version]).max() < tolerance else "mixed"] += 1
                if number % interval == 0:
                    service.call("PUT", f"/v1/models/{name}/live", {"version": number // interval % 2 + 1}, connection)
                    outcomes["promotions"] += 1
            except (OSError, RuntimeError) as failure:
                print(failure, file=sys.stderr)
                connection.close()
                outcomes["failed"] += 1
            if number % (requests // 10) == 0:
                memory[number] = round(service.resident_megabytes())
        return outcomes

    with concurrent.futures.ThreadPoolExecutor(CLIENTS) as pool:
        outcomes = sum((task.result() for task in [pool.submit(client) for _ in range(CLIENTS)]), collections.Counter())
    for outcome in ("version 1", "version 2", "promotions", "mixed", "failed"):
        print(f"{outcome}: {outcomes[outcome]}")
    print("resident MB after each tenth:", *(memory[number] for number in sorted(memory)))
    return outcomes["mixed"] + outcomes["failed"] == 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", help="the output folder of 'dotnet publish src/ForecastService.Api -c Release'")
    parser.add_argument("bundles", nargs=2, help="two bundles with the same variables")
    parser.add_argument("--requests", type=int, default=100_000)
    parser.add_argument("--promotions", type=int, default=200)
    options = parser.parse_args()
    with serve(options.published) as running:
        sys.exit(0 if run(running, options.bundles, options.requests, options.promotions) else 1)
