"""The link to the one child process that does the calculations."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
import threading
from contextlib import ExitStack, suppress
from typing import Any

from .refusals import Refusal

REMEDY = "Install xlreserve in that Python, or run again: xlreserve install --libreoffice"


class Engine:
    """Starts `command` at the first call, and again whenever it has died."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: Any = None
        self._resources = ExitStack()
        self._lock = threading.Lock()

    def call(self, name: str, arguments: list[Any]) -> Any:
        request = json.dumps([name, arguments]).encode("ascii") + b"\n"
        with self._lock:
            # The functions are pure, so a call that was cut short is safe to repeat.
            reply = self._exchange(request) or self._exchange(request)
        if not reply:
            raise Refusal(f"{self._command[0]} stopped without an answer. {self._last_words}")
        if "refusal" in reply:
            raise Refusal(reply["refusal"])
        return reply["value"]

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process = None
        with suppress(OSError):
            self._resources.close()

    def _exchange(self, request: bytes) -> dict[str, Any] | None:
        if self._process is None or self._process.poll() is not None:
            self._start()
        with suppress(OSError):
            self._process.stdin.write(request)
            self._process.stdin.flush()
        for line in self._process.stdout:
            # Anything else was printed as the interpreter started, by a site's own hooks.
            if line.startswith((b'{"value"', b'{"refusal"')) and line.endswith(b"\n"):
                return json.loads(line)
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        self._last_words = f"{lines[-1]}. {REMEDY}" if lines else "It may have run out of memory."
        self.stop()
        return None

    def _start(self) -> None:
        self.stop()
        # LibreOffice sets these for its own Python and libraries.
        environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith("PYTHON") and name != "LD_LIBRARY_PATH"
        }
        try:
            self._log = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=environment,
                # Not the folder that LibreOffice was started in, which may be a workbook's.
                cwd=os.path.dirname(self._command[0]),  # noqa: PTH120
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise Refusal(
                f"{self._command[0]} could not be started ({error.strerror}). If it has moved, "
                "run again: xlreserve install --libreoffice"
            ) from None
        self._process = self._resources.enter_context(process)
