"""Executing a notebook with papermill, in a kernel of this interpreter that cannot be left behind."""

import logging
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from invlib._base.environment import OUT, RUNNER, SESSION

logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported by `NotebookError`


class NotebookError(Exception):
    """A notebook did not finish. The message names the cell."""


class Kernels:
    """The kernels of one run, so that all can be stopped at once."""

    def __init__(self) -> None:
        self._managers: list[AsyncKernelManager] = []
        self._stopped = False

    def stop(self) -> None:
        """Kill the kernels that are running, and any that is just starting."""
        self._stopped = True
        for manager in self._managers:
            if process := getattr(manager.provisioner, "process", None):
                with suppress(OSError):
                    process.kill()

    def execute(
        self,
        notebook: NotebookNode,
        overrides: Mapping[str, float],
        folder: Path,
        progress: Callable[[int, int], None],
    ) -> NotebookNode:
        """Run a notebook, which writes under `folder`. `progress` gets the cells done and their number."""
        managers, started = self._managers, [(0, "")]

        class Manager(AsyncKernelManager):
            @property
            def kernel_spec(self) -> KernelSpec:
                """Not looked up by name: a user's own `python3` kernel may be another interpreter."""
                launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
                return KernelSpec(argv=launch, language="python", display_name="Python 3")

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                managers.append(self)
                self.connection_file = str(folder / "kernel.json")
                environment = {name: value for name, value in os.environ.items() if name != SESSION}
                environment |= {OUT: str(folder), RUNNER: "1", "OPENBLAS_NUM_THREADS": "1"}
                await super().start_kernel(**options | {"env": environment, "stderr": subprocess.DEVNULL})

        def on_cell(cell: NotebookNode, cell_index: int) -> None:
            if self._stopped:
                raise NotebookError("interrupted")
            started.append((cell_index + 1, cell.source.partition("\n")[0]))
            progress(cell_index, total)

        total = len(notebook.cells) + bool(overrides)
        try:
            executed = papermill.execute_notebook(
                notebook,
                None,
                dict(overrides),
                kernel_name="python3",
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=Manager,
                on_cell_execute=on_cell,
                shutdown_kernel="immediate",
                record_timing=False,
            )
        except (papermill.PapermillExecutionError, DeadKernelError, RuntimeError) as error:
            failed = isinstance(error, papermill.PapermillExecutionError)
            cause = f"{error.ename}: {error.evalue}" if failed else f"the kernel stopped ({error})"  # type: ignore[union-attr]
            number, line = started[-1]
            raise NotebookError(f"cell {number} (`{line}`): {cause}" if number else cause) from None
        progress(total, total)
        return executed
