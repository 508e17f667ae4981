"""`invlib reproduce`: run the notebooks side by side, and put what they wrote in place."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from invlib import papers
from invlib._core.errors import InputError
from invlib._core.processes import cores, uninterrupted
from invlib._replication import folder
from invlib._replication.pairing import mark_current
from invlib._replication.results import Results
from invlib._runner.execution import Execution, NotebookError
from invlib._runner.sources import Source


@dataclass
class Outcome:
    """What became of one notebook: why it failed, or else its files and its paper's results."""

    source: Source
    failure: str = ""
    files: dict[Path, bytes] = field(default_factory=dict)
    results: Results | None = None
    note: str = ""


def reproduce(
    sources: Sequence[Source],
    out: Path,
    overrides: Mapping[str, Mapping[str, float]],
    progress: Callable[[str, int, int], None],
) -> list[Outcome]:
    """Execute the notebooks in temporary folders, then write what the finished ones made to `out`.

    Args:
        sources: The notebooks to run.
        out: The output folder. Papers that do not run, or fail, keep what they have there.
        overrides: The parameters to inject, by notebook.
        progress: Gets a notebook's name, its cells done and their number.
    """
    with folder.locked(out):  # a folder that cannot be written or read is refused before anything runs
        Results.read(out / "results")
    outcomes = _run_all(sources, overrides, progress)
    with folder.locked(out), uninterrupted():
        _save(outcomes, out)
    return outcomes


def _run_all(
    sources: Sequence[Source],
    overrides: Mapping[str, Mapping[str, float]],
    progress: Callable[[str, int, int], None],
) -> list[Outcome]:
    workers = cores() + 1  # a kernel spends some of its time waiting
    with TemporaryDirectory(prefix="invlib-") as scratch, ThreadPoolExecutor(workers) as pool:
        executions = {s: Execution(Path(scratch, s.name), partial(progress, s.name)) for s in sources}
        try:
            futures = [pool.submit(_run, s, executions[s], overrides.get(s.name, {})) for s in sources]
            while wait(futures, timeout=0.2).not_done:
                pass  # a signal that reaches another thread is only handled once this one wakes
            return [future.result() for future in futures]
        finally:
            with uninterrupted():
                pool.shutdown(wait=False, cancel_futures=True)
                for execution in executions.values():
                    execution.stop("interrupted")
                pool.shutdown()


def _run(source: Source, execution: Execution, overrides: Mapping[str, float]) -> Outcome:
    try:
        notebook = source.notebook()
        if overrides and not any("parameters" in cell.metadata.get("tags", ()) for cell in notebook.cells):
            raise NotebookError("no cell is tagged `parameters`, so -p has no place in it")
        executed = execution.run(notebook, overrides)
        saved = Results.read(execution.folder / "results").only(source.name)
    except (NotebookError, InputError) as error:
        return Outcome(source, failure=str(error))
    if execution.exited_at and saved.numbers.empty:
        return Outcome(source, failure=f"{execution.exited_at}: it exits before any results are saved")

    written = folder.contents(execution.folder)
    outcome = Outcome(source, files=source.files(executed))
    outcome.files |= {path: content for path, content in written.items() if path.parent != Path("results")}
    if not saved.numbers.empty:
        outcome.results = saved
    elif source.name in papers.__all__:
        outcome.results = Results.of(papers.find(source.name).audit())
        outcome.note = "it never calls report.close(), so the paper's numbers were checked without it"
    if execution.exited_at:
        outcome.note = f"{execution.exited_at} exits, so no later cell was run"
    return outcome


def _save(outcomes: Sequence[Outcome], out: Path) -> None:
    for outcome in outcomes:
        if not outcome.failure and outcome.source.edited_since():
            outcome.failure = "it was edited during the run, so it was left as it is; run again"
            outcome.results = None
    finished = [outcome for outcome in outcomes if not outcome.failure]
    files = {path: content for outcome in finished for path, content in outcome.files.items()}
    if fresh := {outcome.source.name: outcome.results for outcome in finished if outcome.results is not None}:
        files |= folder.merged(out, fresh, [paper.key for paper in papers.every()])
    folder.write(out, files)
    for outcome in finished:
        mark_current(outcome.source.path)
