"""An epoch beside PyTorch's, and how training grows with rows and variables."""

import argparse
import pathlib
import subprocess
import sys
import tempfile

from timing import generate, measure, run, spread

BARE = ["--lookback", 336, "--context", 336, "--without", "second-opinion,ridge,mlp,adjustments"]


def epochs(train, folder, network, steps, runs):
    """Ours is what three more epochs add to a whole run, so it includes their validation passes."""
    rows = 32 * steps + 336 + 96 - 1
    command = [*train, generate(folder, rows + 100, 7), "--split", f"{rows},100,0", "--baseline", network, *BARE, "--epochs"]
    ours = [(run(*command, 4)[0] - run(*command, 1)[0]) / 3 for _ in range(runs)]
    script = pathlib.Path(__file__).with_name("torch_epoch.py")
    theirs = [float(subprocess.check_output([sys.executable, script, network, str(steps)])) for _ in range(runs)]
    print(f"{network}, {steps} steps: ours {spread(ours, 's')}, PyTorch {spread(theirs, 's')}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the forecast command")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        training = [options.program, "train", "--horizon", 96, "--out", f"{scratch}/model.forecast"]
        epochs(training, scratch, "dlinear", 1000, options.runs)
        epochs(training, scratch, "patchtst", 50, options.runs)
        for shape in [(10_000, 7), (100_000, 7), (10_000, 70)]:
            measure(f"{shape[0]} rows of {shape[1]} variables", options.runs, *training, generate(scratch, *shape))
