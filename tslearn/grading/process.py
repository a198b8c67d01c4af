"""Start a kernel's process, in the sandbox or not, measure it, and end it."""

import contextlib
import functools
import importlib.util
import json
import os
import platform
import re
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from tslearn.grading import sandbox
from tslearn.grading.limits import Limits

_CHANNELS = ("shell", "iopub", "stdin", "control", "hb")
_SINGLE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
# The only variables inherited: Python or its libraries may not start without them.
_INHERITED = ("SYSTEMROOT", "LD_LIBRARY_PATH")
# Elsewhere a cell cannot be interrupted: its kernel is killed, and the earlier cells are run again.
_HAS_SIGNALS = os.name == "posix"
_COMMON_IMPORTS = ("ipykernel.kernelapp", "matplotlib.pyplot", "pandas", "scipy.signal", "scipy.stats")


@dataclass(frozen=True)
class Confinement:
    limits: Limits
    sandboxed: bool
    hidden: tuple[Path, ...] = ()


@dataclass(frozen=True)
class Usage:
    seconds: float
    memory: int
    processes: int


class KernelProcess:
    def __init__(self, confinement: Confinement) -> None:
        self._confinement = confinement
        self._resources = contextlib.ExitStack()
        # The sandbox's sockets lie in this folder, and a socket's path holds about 100 bytes.
        is_too_deep = confinement.sandboxed and len(os.fsencode(tempfile.gettempdir())) > 80
        scratch = tempfile.TemporaryDirectory(
            prefix="tslearn-", dir="/tmp" if is_too_deep else None, ignore_cleanup_errors=True
        )
        self._folder = Path(self._resources.enter_context(scratch))
        self._log = self._resources.enter_context((self._folder / "log").open("w+b"))
        self._seconds: dict[int, float] = {}
        self.connection: Any = {"key": secrets.token_hex(16), "signature_scheme": "hmac-sha256"}
        with contextlib.ExitStack() as sockets:
            prepare = self._in_sandbox if confinement.sandboxed else self._unconfined
            command, home, settings = prepare(sockets)
            if not confinement.sandboxed:
                sockets.close()
            self._popen = subprocess.Popen(
                [*command, sys.executable, "-P", str(Path(__file__).with_name("launcher.py"))],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=self._log,
                cwd=self._folder / "work",
                env=_environment(home),
                pass_fds=tuple(settings["sockets"].values()),
                # Ctrl-C must reach the grader alone, or it would count as the student's crash.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._root = psutil.Process(self._popen.pid)
        assert self._popen.stdin is not None
        with contextlib.suppress(BrokenPipeError), self._popen.stdin as pipe:
            pipe.write(json.dumps(settings).encode() + b"\n")

    def _in_sandbox(self, sockets: contextlib.ExitStack) -> tuple[list[str], str, dict[str, Any]]:
        (self._folder / "work").mkdir()
        descriptors = {}
        self.connection |= {"transport": "ipc", "ip": str(self._folder / "k")}
        for port, channel in enumerate(_CHANNELS, 1):
            self.connection[f"{channel}_port"] = port
            if channel in ("shell", "iopub"):
                listener = sockets.enter_context(socket.socket(socket.AF_UNIX))
                listener.bind(f"{self.connection['ip']}-{port}")
                listener.listen()
                descriptors[f"ipc://{sandbox.HOME}/k-{port}"] = listener.fileno()
        limits = self._confinement.limits
        caps = _caps(limits) | {"FSIZE": limits.disk, "NOFILE": 256}
        # Before Linux 5.14 this limit counts all of the user's threads, in the sandbox or not.
        if tuple(map(int, re.findall(r"\d+", platform.release())[:2])) >= (5, 14):
            caps["NPROC"] = limits.processes + 48  # the kernel's own threads count too
        fonts = {f"{sandbox.HOME}/matplotlib/{path.name}": path for path in warm_caches()}
        command = sandbox.sandbox_command(self._confinement.hidden, limits, fonts)
        connection = self.connection | {"ip": f"{sandbox.HOME}/k"}
        settings = {"connection": connection, "sockets": descriptors, "limits": caps, "parent": 0}
        return command, sandbox.HOME, settings

    def _unconfined(self, sockets: contextlib.ExitStack) -> tuple[list[str], str, dict[str, Any]]:
        for name in ("work", "matplotlib"):
            (self._folder / name).mkdir()
        for path in warm_caches():
            (self._folder / "matplotlib" / path.name).write_bytes(path.read_bytes())
        self.connection |= {"transport": "tcp", "ip": "127.0.0.1"}
        for channel in _CHANNELS:
            free = sockets.enter_context(socket.create_server(("127.0.0.1", 0)))
            self.connection[f"{channel}_port"] = free.getsockname()[1]
        parent = os.getpid() if _HAS_SIGNALS else 0
        caps = _caps(self._confinement.limits)
        return (
            [],
            str(self._folder),
            {"connection": self.connection, "sockets": {}, "limits": caps, "parent": parent},
        )

    def is_alive(self) -> bool:
        return self._popen.poll() is None

    def last_words(self) -> str:
        self._log.seek(0)
        return self._log.read(10_000).decode(errors="replace").strip().rpartition("\n")[2]

    def usage(self) -> Usage:
        members, memory = self._members(), 0
        for member in members:
            with contextlib.suppress(psutil.Error), member.oneshot():
                self._seconds[member.pid] = sum(member.cpu_times()[:2])
                memory += _own_memory(member)
        return Usage(sum(self._seconds.values()), memory, len(members))

    def interrupt(self) -> None:
        for member in self._members() if _HAS_SIGNALS else []:
            with contextlib.suppress(psutil.Error):
                member.send_signal(signal.SIGINT)

    def kill(self) -> None:
        for member in self._members():
            with contextlib.suppress(psutil.Error):
                member.kill()
        try:
            self._popen.wait(2)  # bubblewrap follows its kernel, and takes any straggler with it
        except subprocess.TimeoutExpired:
            self._popen.kill()
            self._popen.wait()

    def close(self) -> None:
        self.kill()
        self._resources.close()

    def _members(self) -> list[psutil.Process]:
        """The kernel and all that it started, without the two processes of bubblewrap itself."""
        try:
            family = [self._root, *self._root.children(recursive=True)]
        except psutil.Error:
            return []
        return family[2:] if self._confinement.sandboxed else family


def _own_memory(process: psutil.Process) -> int:
    """Without the libraries that it shares with the others."""
    memory = process.memory_info()
    return memory.rss - getattr(memory, "shared", 0)


def _caps(limits: Limits) -> dict[str, int]:
    return {"AS": limits.memory, "CORE": 0}


def _environment(home: str) -> dict[str, str]:
    """Built from nothing, so that none of the grader's variables reaches a student."""
    return {
        **{name: os.environ[name] for name in _INHERITED if name in os.environ},
        **dict.fromkeys(_SINGLE_THREAD, "1"),
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP"), home),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
        "PYTHONPATH": os.pathsep.join(sandbox.python_path()),
        "PYTHONHASHSEED": "0",
        "PYTHONUTF8": "1",
        "MALLOC_ARENA_MAX": "1",
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": str(Path(home, "matplotlib")),
    }


@functools.cache
def warm_caches() -> list[Path]:
    """Have the libraries' bytecode and matplotlib's font list made once, not by every read-only kernel."""
    import matplotlib

    def font_lists() -> list[Path]:
        return sorted(Path(matplotlib.get_cachedir()).glob("fontlist-*.json"))

    def is_compiled(module: str) -> bool:
        package, *names = module.split(".")
        spec = importlib.util.find_spec(package)
        path = Path(str(spec and spec.origin)).parent.joinpath(*names)
        source = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        return Path(importlib.util.cache_from_source(str(source))).exists()

    modules = [*_COMMON_IMPORTS, "tslearn.grading.probe"]
    if not font_lists() or not all(map(is_compiled, modules)):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
        command = [sys.executable, "-P", "-c", f"import {', '.join(modules)}"]
        subprocess.run(command, env=environment, capture_output=True, check=False)
    return font_lists()
