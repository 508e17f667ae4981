"""Running one notebook with papermill in a kernel of its own, and saying in which cell and why it failed."""

import json
import logging
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO, Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import CellExecutionComplete, DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import NotebookExecutionManager

from invlib._core.environment import OUT, RUNNER, without_settings

# A chapter sends a few hundred messages and about 1 MB. Past these limits, a cell is taken to print without end.
MOST_MESSAGES = 100_000
MOST_MEGABYTES = 50

_LOG = logging.getLogger("papermill")
_LOG.setLevel(logging.CRITICAL)  # failures are reported by `NotebookError`


class NotebookError(Exception):
    """A notebook did not finish. The message names the cell."""


class Execution:
    """One run of one notebook, which writes to `folder`. `progress` gets the cells done and their number."""

    def __init__(self, folder: Path, progress: Callable[[int, int], None]) -> None:
        self.folder, self._progress = folder, progress
        self.exited_at = ""  # the cell that called `sys.exit(0)`, which is no failure in itself
        self._kernel: _Kernel | None = None
        self._cell = self._failure = ""
        self._messages = self._characters = 0

    def run(self, notebook: NotebookNode, overrides: Mapping[str, float]) -> NotebookNode:
        """The executed notebook, or a `NotebookError`."""
        try:
            executed = self._attempt(notebook, overrides)
        except NotebookError:
            if self._cell or self._failure:
                raise
            executed = self._attempt(notebook, overrides)  # another program may have taken the kernel's port
        self._progress(len(executed.cells), len(executed.cells))
        return executed

    def stop(self, reason: str) -> None:
        """Kill the kernel, or see that it runs no cell if it is only starting. Any thread may call this."""
        self._failure = self._failure or reason
        if self._kernel:
            self._kernel.kill()

    def _attempt(self, notebook: NotebookNode, overrides: Mapping[str, float]) -> NotebookNode:
        with (
            TemporaryDirectory(prefix="invlib-", ignore_cleanup_errors=True) as scratch,
            TemporaryFile() as log,
        ):
            kernel = self._kernel = _Kernel(self.folder, Path(scratch), log)
            try:
                # Left to run it too, `execute_notebook` would fail even a cell tagged `raises-exception`.
                notebook = papermill.execute_notebook(
                    notebook,
                    None,
                    dict(overrides),
                    prepare_only=True,
                    kernel_name="python3",
                    language="python",
                )
                notebook = _Client(notebook, self, kernel).execute(cleanup_kc=True)
            except Exception as error:  # whatever it is, the other notebooks go on
                raise NotebookError(self._failure or self._explain(error, kernel)) from None
            finally:
                kernel.kill()
        if self._failure:
            raise NotebookError(self._failure)
        return notebook

    def _explain(self, error: Exception, kernel: "_Kernel") -> str:
        if not self._cell:
            return f"its kernel did not start: {kernel.why_ended() or error}"
        if isinstance(error, DeadKernelError):
            return f"{self._cell}: the kernel stopped ({kernel.why_ended()})"
        return f"{self._cell}: {type(error).__name__}: {error}"

    def on_cell(self, cells: list[NotebookNode], index: int) -> None:
        if self._failure:
            raise NotebookError(self._failure)
        first_line = cells[index].source.partition("\n")[0]
        self._cell = f"cell {index + 1} (`{first_line}`)"
        self._progress(index, len(cells))

    def on_error(self, cell: NotebookNode, execute_reply: dict[str, Any], **_: Any) -> None:
        if "raises-exception" not in cell.metadata.get("tags", ()):
            name, text = (execute_reply["content"].get(key) for key in ("ename", "evalue"))
            if name == "SystemExit" and text in ("", "0"):
                self.exited_at = self._cell
            else:
                self._failure = self._failure or f"{self._cell}: {name}: {text}"

    def on_output(self, content: object) -> None:
        self._messages += 1
        self._characters += len(str(content))
        if self._messages > MOST_MESSAGES or self._characters > MOST_MEGABYTES * 1e6:
            limits = f"over {MOST_MEGABYTES} MB, or {MOST_MESSAGES:,} pieces"
            self.stop(f"{self._cell}: too much output ({limits})")
            raise CellExecutionComplete


class _Client(PapermillNotebookClient):
    """papermill's client, on our kernel. It tells an `Execution` of each cell, error and output."""

    def __init__(self, notebook: NotebookNode, execution: Execution, kernel: "_Kernel") -> None:
        manager = NotebookExecutionManager(notebook, progress_bar=False)
        manager.notebook_start()
        super().__init__(
            manager,
            km=kernel,
            log=_LOG,
            on_cell_execute=lambda cell, cell_index: execution.on_cell(notebook.cells, cell_index),
            on_cell_error=execution.on_error,
            coalesce_streams=True,  # where printed text is cut into pieces depends on timing
            iopub_timeout=300,  # seconds to read the output of a cell that has ended: enough for MOST_MESSAGES
            record_timing=False,
            shutdown_kernel="immediate",
        )
        self._execution = execution

    def process_message(self, msg: dict[str, Any], *cell_and_index: Any) -> NotebookNode | None:
        self._execution.on_output(msg["content"])
        return super().process_message(msg, *cell_and_index)


class _Kernel(AsyncKernelManager):
    """A kernel of this interpreter and this invlib, without the user's settings. Its own files go in `scratch`."""

    def __init__(self, out: Path, scratch: Path, log: IO[bytes]) -> None:
        super().__init__(connection_file=str(scratch / "kernel.json"))
        self._variables = without_settings(os.environ, scratch) | {OUT: str(out), RUNNER: "1"}
        self._log = log
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def kernel_spec(self) -> KernelSpec:
        """Not looked up by name: a user's own `python3` kernel may be another interpreter."""
        command = [sys.executable, "-P", str(Path(__file__).with_name("launch.py")), json.dumps(sys.path)]
        options = [
            "--f={connection_file}",
            "--InteractiveShellApp.ignore_cwd=True",
            "--IPKernelApp.log_level=ERROR",  # so that its last message is the one that matters
            "--HistoryManager.enabled=False",
        ]
        local = {"kernel_provisioner": {"provisioner_name": "local-provisioner"}}
        return KernelSpec(argv=command + options, language="python", display_name="Python 3", metadata=local)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        await super().start_kernel(**options, env=self._variables, stdout=self._log, stderr=self._log)
        self._process = getattr(self.provisioner, "process", None)

    def client(self, **options: Any) -> Any:
        client = super().client(**options)
        client.context.rcvhwm = 0  # by default, output is dropped once 1,000 messages are waiting
        return client

    def kill(self) -> None:
        if self._process:
            with suppress(OSError):
                self._process.kill()

    def why_ended(self) -> str:
        """The exit status and the last message. Empty if no process was started."""
        if self._process is None:
            return ""
        status = self._process.poll()
        if status is not None and status < 0:
            return f"it was killed by signal {-status}"
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        return f"exit status {status}, after: {lines[-1]}" if lines else f"exit status {status}"
