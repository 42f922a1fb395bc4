"""What a Python team would write first: the same JSON in, one matrix product, and four arrays out."""

import numpy
from fastapi import FastAPI, Request
from fastapi.responses import JSONResponse

STEPS, HORIZON = 336, 96
WEIGHTS = numpy.random.default_rng(0).normal(0, 1 / STEPS, (STEPS, HORIZON))
app = FastAPI()


@app.post("/{path:path}")
async def forecast(request: Request):
    series = (await request.json())["series"]
    baseline = numpy.array([values[-STEPS:] for values in series.values()]) @ WEIGHTS
    parts = {"baseline": baseline, "forecast": baseline + 0.1, "lower": baseline - 1, "upper": baseline + 1}
    return JSONResponse({part: dict(zip(series, values.tolist())) for part, values in parts.items()})
