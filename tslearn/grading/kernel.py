"""Run cells with nbclient in one confined kernel, stopping any that goes over a limit."""

import asyncio
import threading
import time
from dataclasses import dataclass
from typing import Any

import nbformat
import zmq.asyncio
from jupyter_client.asynchronous.client import AsyncKernelClient
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionComplete

from tslearn.grading.limits import MB
from tslearn.grading.probe import MEDIA_TYPE
from tslearn.grading.process import Confinement, KernelProcess, Usage

_POLL_SECONDS = 0.2
_GRACE_SECONDS = 3.0
_START_SECONDS = 120


class KernelError(OSError):
    """The kernel could not be prepared. This is the grader's failure, never the student's."""


@dataclass
class CellResult:
    # The exception's name, and a sentence that completes "The cell …".
    exception: str = ""
    problem: str = ""
    reply: str = ""
    output: int = 0
    seconds: float = 0.0


class _Channels(AsyncKernelClient):
    process: KernelProcess

    async def is_alive(self) -> bool:
        return self.process.is_alive()


class _Client(NotebookClient):
    """Keeps a cell's error and the probe's reply, and only the size of any other output."""

    result: CellResult

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> None:
        kind, content = msg["msg_type"], msg["content"]
        if kind == "status" and content["execution_state"] == "idle":
            raise CellExecutionComplete
        self.result.output += 1000 + len(str(content)) + sum(map(len, msg.get("buffers", ())))
        if kind == "error":
            # Python 3.13 has a private name for the error of an unclosed bracket.
            self.result.exception = str(content["ename"])[:100].replace("_IncompleteInput", "Syntax")
            self.result.problem = f"raised {self.result.exception}: {str(content['evalue'])[:400]}"
        elif kind == "display_data" and MEDIA_TYPE in content["data"]:
            self.result.reply = str(content["data"][MEDIA_TYPE])


class Kernel:
    """Setting `stop` ends the running cell with KeyboardInterrupt."""

    def __init__(self, confinement: Confinement, stop: threading.Event) -> None:
        self._limits = confinement.limits
        self._stop = stop
        self._process = KernelProcess(confinement)
        self._loop = asyncio.SelectorEventLoop()
        self._context = zmq.asyncio.Context()
        # What the grader buffers from a kernel is bounded too.
        self._context.setsockopt(zmq.MAXMSGSIZE, self._limits.output)
        self._context.setsockopt(zmq.RCVHWM, 8)
        self._context.setsockopt(zmq.RECONNECT_IVL, 50)
        self._channels = _Channels(context=self._context)
        self._channels.process = self._process
        self._channels.load_connection_info(self._process.connection)
        notebook = nbformat.from_dict({"cells": [None], "metadata": {}})
        self._client = _Client(notebook, allow_errors=True, record_timing=False, store_widget_state=False)
        self._client.raise_on_iopub_timeout = True
        self._client.iopub_timeout = 20
        self._client.kc = self._channels
        try:
            self._loop.run_until_complete(self._connect())
        except BaseException as error:
            reason = self._process.last_words() or str(error)
            self.close()
            if isinstance(error, RuntimeError):
                raise KernelError(f"The kernel did not start: {reason}") from None
            raise
        self._seconds_used = self._process.usage().seconds

    async def _connect(self) -> None:
        self._channels.start_channels(stdin=False, hb=False, control=False)
        self._channels.allow_stdin = False
        await self._channels.wait_for_ready(timeout=_START_SECONDS)

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive()

    def run(self, code: str, seconds: float) -> CellResult:
        result = self._client.result = CellResult()
        finished, breaches = threading.Event(), list[str]()
        watch = threading.Thread(target=self._watch, args=(result, seconds, finished, breaches), daemon=True)
        cell = nbformat.from_dict({"cell_type": "code", "source": code, "metadata": {}})
        watch.start()
        try:
            self._loop.run_until_complete(self._client.async_execute_cell(cell, 0, store_history=False))
        except Exception:  # it died, or what it sent was not the Jupyter protocol
            self._process.kill()
            breaches.append("killed the kernel")
        finally:
            finished.set()
            watch.join()
        if self._stop.is_set():
            raise KeyboardInterrupt
        if breaches:
            result.exception, result.problem, result.reply = "limit", breaches[0], ""
        return result

    def _watch(
        self, result: CellResult, seconds: float, finished: threading.Event, breaches: list[str]
    ) -> None:
        started, before, interrupted = time.monotonic(), self._seconds_used, None
        while True:
            is_over = finished.wait(_POLL_SECONDS)
            usage, elapsed = self._process.usage(), time.monotonic() - started
            self._seconds_used = usage.seconds
            result.seconds = max(
                usage.seconds - before, elapsed * seconds / self._limits.wall_seconds(seconds)
            )
            if excess := self._excess(usage, result):
                breaches.append(excess)
                break
            if is_over:
                return
            if self._stop.is_set() or (interrupted is not None and elapsed > interrupted + _GRACE_SECONDS):
                break
            if interrupted is None and result.seconds > seconds:
                breaches.append(f"ran for more than {seconds:g} seconds")
                interrupted = elapsed
                self._process.interrupt()
        self._process.kill()

    def _excess(self, usage: Usage, result: CellResult) -> str:
        limits = self._limits
        if usage.processes > limits.processes:
            return f"started more than {limits.processes} processes"
        if usage.memory > limits.memory:
            return f"used more than {limits.memory // MB} MB of memory"
        if result.output > limits.output:
            return f"displayed more than {limits.output // MB} MB of output"
        return ""

    def close(self) -> None:
        self._process.close()
        pending = asyncio.all_tasks(self._loop)
        for task in pending:
            task.cancel()
        if pending:
            self._loop.run_until_complete(asyncio.gather(*pending, return_exceptions=True))
        self._context.destroy(linger=0)
        self._loop.close()
