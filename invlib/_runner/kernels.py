"""A Jupyter kernel of this interpreter and this invlib, which none of the user's settings reach."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from invlib._core.environment import OUT, RUNNER, without_settings


class Kernel(AsyncKernelManager):
    """A kernel whose notebook writes under `stage`. Its own files go in `scratch`, which must be local."""

    def __init__(self, stage: Path, scratch: Path) -> None:
        super().__init__(connection_file=str(scratch / "kernel.json"))
        self._variables = without_settings(os.environ, scratch) | {OUT: str(stage), RUNNER: "1"}
        self._messages = scratch / "messages.txt"
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def kernel_spec(self) -> KernelSpec:
        """Not looked up by name: a user's own `python3` kernel may be another interpreter."""
        command = [
            sys.executable,
            "-P",
            str(Path(__file__).with_name("launch.py")),
            json.dumps(sys.path),
            "--f={connection_file}",
            "--InteractiveShellApp.ignore_cwd=True",
            "--IPKernelApp.log_level=ERROR",  # so that its last message is the one that matters
            "--HistoryManager.enabled=False",
        ]
        local = {"kernel_provisioner": {"provisioner_name": "local-provisioner"}}
        return KernelSpec(argv=command, language="python", display_name="Python 3", metadata=local)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        with self._messages.open("wb") as messages:
            await super().start_kernel(**options, env=self._variables, stdout=messages, stderr=messages)
        self._process = getattr(self.provisioner, "process", None)

    def client(self, **options: Any) -> AsyncKernelClient:  # type: ignore[override]
        client = super().client(**options)
        client.context.rcvhwm = 0  # by default, output is dropped once 1,000 messages are waiting
        return client

    def kill(self) -> None:
        """End the process now. Any thread may call this."""
        if self._process:
            with suppress(OSError):
                self._process.kill()

    def last_words(self) -> str:
        """Why the process ended, as far as it can be told. Nothing if there never was one."""
        if self._process is None:
            return ""
        status = self._process.poll()
        if status is not None and status < 0:
            return f"it was killed by signal {-status}"
        lines = self._messages.read_text(encoding="utf-8", errors="replace").strip().splitlines()
        return f"exit status {status}, after: {lines[-1]}" if lines else f"exit status {status}"
