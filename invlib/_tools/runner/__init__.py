"""`invlib reproduce`: run the notebooks side by side, and put what they wrote in place."""

import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from invlib import papers
from invlib._replication.results import Results
from invlib._tools.runner import sources
from invlib._tools.runner.kernels import Kernels, NotebookError


@dataclass
class Run:
    """What a run left: the results of the papers that finished, and why any notebook did not."""

    results: dict[str, Results]
    failures: dict[str, str]


def reproduce(
    chosen: Sequence[sources.Source],
    out: Path,
    overrides: Mapping[str, Mapping[str, float]],
    progress: Callable[[str, int, int], None],
) -> Run:
    """Execute the notebooks in a hidden folder under `out`, then move those that finished into place."""
    earlier = Results.read(out / "results")
    out.mkdir(parents=True, exist_ok=True)
    run, kernels = Run({}, {}), Kernels()
    with TemporaryDirectory(prefix=".invlib-", dir=out.resolve()) as temporary:
        stage = Path(temporary)

        def execute(source: sources.Source) -> None:
            folder = stage / source.name
            folder.mkdir()
            notebook = kernels.execute(
                source.notebook(),
                overrides.get(source.name, {}),
                folder,
                lambda *at: progress(source.name, *at),
            )
            source.save(notebook, folder)

        with ThreadPoolExecutor(_workers()) as pool:
            try:
                futures = {pool.submit(execute, source): source.name for source in chosen}
                for future in as_completed(futures):
                    try:
                        future.result()
                    except NotebookError as error:
                        run.failures[futures[future]] = str(error)
            finally:
                with _uninterrupted():
                    kernels.stop()
                    pool.shutdown(cancel_futures=True)

        for source in chosen:
            if source.name not in run.failures and source.edited_since():
                run.failures[source.name] = "it was edited during the run, so it was left as it is; run again"
        finished = [stage / source.name for source in chosen if source.name not in run.failures]
        run.results = {f.name: Results.read(f / "results") for f in finished if (f / "results").exists()}
        if run.results:  # papers that did not run keep their earlier rows
            parts = (run.results.get(paper.key, earlier.only(paper.key)) for paper in papers.every())
            Results.joined(parts).write(stage / "merged" / "results")
        with _uninterrupted():
            for folder in [*finished, stage / "merged"]:
                _move(folder, out, skip=folder / "results" if folder in finished else None)
    return run


def _workers() -> int:
    """One more than the processors, since a kernel spends some of its time waiting."""
    return 1 + (len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


def _move(folder: Path, out: Path, skip: Path | None) -> None:
    """Move every file under `folder`, but those directly in `skip`, to the same place under `out`."""
    for path in sorted(folder.glob("*/**/*")):
        if path.is_file() and path.parent != skip:
            target = out / path.relative_to(folder)
            target.parent.mkdir(parents=True, exist_ok=True)
            if not (target.is_file() and target.read_bytes() == path.read_bytes()):
                path.replace(target)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for the moment that it takes to stop kernels or move files."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
