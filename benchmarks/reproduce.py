"""`invlib reproduce` beside papermill running five near-empty notebooks, one after another.

Those only import the libraries and draw five simple figures each, and papermill is already imported when
their clock starts. Exits 1 if the whole job takes over 1.2 times as long, or any process over 1 GB.
"""

import subprocess
import sys
from contextlib import suppress
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import papermill
import psutil
from nbformat.v4 import new_code_cell, new_notebook

IMPORTS = "import numpy as np, pandas, scipy.optimize, matplotlib.pyplot as plt"
FIGURE = "plt.plot(np.sin(np.linspace(0, 6, 100))); plt.show()"


def floor() -> float:
    start = perf_counter()
    for _ in range(5):
        notebook = new_notebook(cells=[new_code_cell(code) for code in [IMPORTS, *[FIGURE] * 5]])
        papermill.execute_notebook(
            notebook, None, kernel_name="python3", language="python", progress_bar=False
        )
    return perf_counter() - start


def whole_job() -> tuple[float, float]:
    """Seconds, and the megabytes of the largest process, sampled five times a second."""
    with TemporaryDirectory() as out:
        start, peak = perf_counter(), 0
        command = [sys.executable, "-m", "invlib", "reproduce", "--out", out]
        job = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while job.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, *(process.memory_info().rss for process in [job, *job.children()]))
            sleep(0.2)
        if job.returncode:
            sys.exit("invlib reproduce failed")
        return perf_counter() - start, peak / 1e6


def main() -> int:
    floors, jobs, peaks = zip(*((floor(), *whole_job()) for _ in range(3)), strict=True)
    ratio = median(jobs) / median(floors)
    print(f"Five near-empty notebooks: {median(floors):.1f} s. invlib reproduce: {median(jobs):.1f} s.")
    print(f"Ratio {ratio:.2f} (target: at most 1.2). Largest process: {max(peaks):.0f} MB.")
    return int(ratio > 1.2 or max(peaks) > 1000)


if __name__ == "__main__":
    sys.exit(main())
