"""Executing one notebook with papermill, and saying in which cell and why it failed."""

import logging
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import papermill
from nbclient.exceptions import CellExecutionComplete, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, NotebookExecutionManager, papermill_engines

from invlib._runner.kernels import Kernel

# A chapter sends a few hundred messages and about 1 MB. Past these limits, a cell is taken to print without end.
MOST_MESSAGES = 100_000
MOST_MEGABYTES = 50

_LOG = logging.getLogger("papermill")
_LOG.setLevel(logging.CRITICAL)  # failures are reported by `NotebookError`


class NotebookError(Exception):
    """A notebook did not finish. The message names the cell."""


class Execution:
    """One run of one notebook, which writes under `stage`. `progress` gets the cells done and their number."""

    def __init__(self, stage: Path, progress: Callable[[int, int], None]) -> None:
        self.stage = stage
        self.exit = ""
        """The cell that ended the notebook by `sys.exit()`, which papermill takes for success."""
        self._progress = progress
        self._kernel: Kernel | None = None
        self._cell = ""
        self._stopped_because = ""
        self._messages = self._characters = 0

    def run(self, notebook: NotebookNode, overrides: Mapping[str, float]) -> NotebookNode:
        """The executed notebook, or a `NotebookError`."""
        try:
            executed = self._attempt(notebook, overrides)
        except NotebookError:
            if self._cell or self._stopped_because:
                raise
            executed = self._attempt(notebook, overrides)  # another program may have taken the kernel's port
        for index, cell in enumerate(executed.cells):
            if any(output.get("ename") == "SystemExit" for output in cell.get("outputs", ())):
                self.exit = _label(index, cell.source)
        self._progress(len(executed.cells), len(executed.cells))
        return executed

    def stop(self, reason: str) -> None:
        """Kill the kernel, or see that it runs no cell if it is only starting. Any thread may call this."""
        self._stopped_because = self._stopped_because or reason
        if self._kernel:
            self._kernel.kill()

    def _attempt(self, notebook: NotebookNode, overrides: Mapping[str, float]) -> NotebookNode:
        with TemporaryDirectory(prefix="invlib-", ignore_cleanup_errors=True) as scratch:
            kernel = self._kernel = Kernel(self.stage, Path(scratch))
            try:
                executed = papermill.execute_notebook(
                    notebook,
                    None,
                    dict(overrides),
                    engine_name="invlib",
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    execution=self,
                    kernel=kernel,
                )
                self._heed_stop()
            except Exception as error:  # whatever it is, the other notebooks go on
                raise NotebookError(self._explain(error, kernel)) from None
            finally:
                kernel.kill()
        return executed

    def _explain(self, error: Exception, kernel: Kernel) -> str:
        if self._stopped_because:
            return self._stopped_because
        if isinstance(error, papermill.PapermillExecutionError):
            return f"{_label(error.cell_index, error.source)}: {error.ename}: {error.evalue}"
        if isinstance(error, DeadKernelError):
            return f"{self._cell}: the kernel stopped ({kernel.last_words()})"
        if self._cell:
            return f"{self._cell}: {type(error).__name__}: {error}"
        return f"its kernel did not start: {kernel.last_words() or error}"

    def _heed_stop(self) -> None:
        if self._stopped_because:
            raise NotebookError(self._stopped_because)

    def start_cell(self, index: int, cells: list[NotebookNode]) -> None:
        self._heed_stop()
        self._cell = _label(index, cells[index].source)
        self._progress(index, len(cells))

    def count_output(self, content: object) -> None:
        self._messages += 1
        self._characters += len(str(content))
        if self._messages > MOST_MESSAGES or self._characters > MOST_MEGABYTES * 1e6:
            self.stop(
                f"{self._cell}: too much output (over {MOST_MEGABYTES} MB, or {MOST_MESSAGES:,} pieces)"
            )
            raise CellExecutionComplete


def _label(index: int, source: str) -> str:
    first_line = source.partition("\n")[0]
    return f"cell {index + 1} (`{first_line}`)"


class _Client(PapermillNotebookClient):
    """papermill's client, on our kernel, telling an `Execution` of each cell and each output."""

    def __init__(self, manager: NotebookExecutionManager, execution: Execution, kernel: Kernel) -> None:
        super().__init__(
            manager,
            km=kernel,
            log=_LOG,
            on_cell_execute=lambda cell, cell_index: execution.start_cell(cell_index, manager.nb.cells),
            coalesce_streams=True,  # where printed text is cut into pieces depends on timing
            iopub_timeout=300,  # seconds to read the output of a cell that has ended: enough for MOST_MESSAGES
            record_timing=False,
            shutdown_kernel="immediate",
        )
        self._execution = execution

    def process_message(
        self, msg: dict[str, Any], cell: NotebookNode, cell_index: int
    ) -> NotebookNode | None:
        self._execution.count_output(msg["content"])
        return super().process_message(msg, cell, cell_index)


class _Engine(Engine):
    @classmethod
    def execute_managed_notebook(
        cls, nb_man: NotebookExecutionManager, kernel_name: str, **options: Any
    ) -> None:
        _Client(nb_man, options["execution"], options["kernel"]).execute(cleanup_kc=True)


papermill_engines.register("invlib", _Engine)
