"""The largest requests that the limits allow, against a server that sizes itself as in a container of 1 GiB."""

import argparse
import concurrent.futures
import json
import math
import random
import time

from service import serve

# In a container the runtime limits its heap to three quarters of the memory. The peak shows whether the rest is enough.
CAP = {"DOTNET_GCHeapHardLimit": hex(768 << 20)}
NOISE = random.Random(0)


def post(service, path, body, headers=None):
    """The status; with the reason if it is a refusal."""
    connection = service.connect()
    connection.request("POST", path, body, headers or {})
    reply = connection.getresponse()
    content = reply.read()
    return str(reply.status) if reply.status < 300 else f"{reply.status} {json.loads(content)['faults'][0]['problem']}"


def compact(value):
    return json.dumps(value, separators=(",", ":")).encode()


def longest_window(service, model):
    window = service.window(model, 1)
    steps = ((16 << 20) - 1000) // 2 // len(window["series"])
    return compact({**window, "series": {name: [1] * steps for name in window["series"]}})


def body(service, model):
    return [post(service, f"/v1/models/{model}/forecast", longest_window(service, model))]


def bodies(service, model):
    window = longest_window(service, model)
    with concurrent.futures.ThreadPoolExecutor(16) as pool:
        return [status[:3] for status in pool.map(lambda _: post(service, f"/v1/models/{model}/forecast", window), range(16))]


def batch(service, model):
    window = {**service.window(model, 1), "level": list(range(50, 100, 5))}
    return [post(service, f"/v1/models/{model}/forecast/batch", compact({"requests": [window] * 256}))]


def replay(service, _):
    """16 MiB of rows: 100 series, forecast for 24 steps at a time."""
    def row(step, series):
        plan = 500 + round(100 * math.sin(step / 4))
        return f"{series},{step},{step - step % 24 - 1},{plan + NOISE.randrange(30)},{plan}\n"

    rows = "unique_id,ds,cutoff,y,f\n" + "".join(row(step, series) for step in range(24, 24 * 330) for series in range(100))
    return [post(service, "/v1/replay?actual=y&forecast=f", rows[:rows.rindex("\n", 0, 16 << 20)].encode(), {"Accept": "text/csv"})]


CASES = {
    "A body of 16 MiB, with 8 million numbers": body,
    "Sixteen of those at once": bodies,
    "A batch of 256, with ten intervals each": batch,
    "A replay of 16 MiB, as CSV": replay,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", help="the output folder of 'dotnet publish src/ForecastService.Api -c Release'")
    parser.add_argument("bundle", help="a model that makes its own baseline")
    options = parser.parse_args()
    print("| Request | Answers | Peak memory | Seconds |\n| --- | --- | --- | --- |")
    for label, case in CASES.items():
        with serve(options.published, environment=CAP) as running:
            name, started = running.upload(options.bundle), time.monotonic()
            answers = case(running, name)
            counted = ", ".join(f"{answers.count(answer)} × {answer}" for answer in sorted(set(answers)))
            print(f"| {label} | {counted} | {running.resident_megabytes('VmHWM'):.0f} MiB | {time.monotonic() - started:.0f} |", flush=True)
