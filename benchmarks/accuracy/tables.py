"""Prints the accuracy tables of docs/benchmarks.md, with validation scores, which are the ones to work on.

With --write it gives test scores instead, and puts each table between the page's comments that bear its name.
"""

import argparse

import damage
import fleets
import forecasts
import inputs
import live
import logs
import page
import panels
import structure
import sums
from runner import Runner

TABLES = {make.__name__: make for make in [
    forecasts.crc, forecasts.simple, forecasts.outside, forecasts.streams, forecasts.model_streams, structure.influences, structure.imputation,
    forecasts.auto, forecasts.networks, forecasts.calas, forecasts.horizons, forecasts.ablation, forecasts.adafusionnet, forecasts.adjustments,
    forecasts.seeds, damage.damage, live.grids, live.worst, live.rivals, inputs.known, inputs.holidays, logs.logs, logs.backfill,
    fleets.fleets, fleets.quantiles, fleets.lopsided, fleets.totals,
    panels.panels, panels.spikes, panels.peers, panels.rare, panels.cumulative, panels.airline, sums.reconciled, sums.many_totals,
]}
WITHOUT_VALIDATION = [forecasts.streams, forecasts.model_streams, live.grids, live.worst, live.rivals, inputs.known, inputs.holidays, logs.logs,
                      logs.backfill, fleets.fleets, fleets.quantiles, fleets.lopsided, fleets.totals, panels.airline, sums.many_totals]


def markdown(heading, *rows):
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in [heading, ["---"] * len(heading), *rows])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the forecast command")
    parser.add_argument("data", help="the folder of public data sets")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--results", default=page.ROOT / "artifacts/benchmarks", help="where finished runs are kept; empty it to measure anew")
    parser.add_argument("--write", action="store_true", help="score the test period, and write the page")
    options = parser.parse_args()
    runner = Runner(options.program, options.data, options.results, "test" if options.write else "validation")
    for name in options.tables:
        if not options.write and TABLES[name] in WITHOUT_VALIDATION:
            print(f"'{name}' scores the end of its files, so it needs --write.\n")
            continue
        table = markdown(*TABLES[name](runner))
        print(table, flush=True)
        if options.write:
            page.write(name, table)
