"""The program that becomes a student's kernel: it sets its own limits, then starts ipykernel."""

import gc
import json
import os
import random
import sys
import warnings
from pathlib import Path
from typing import Any


def _set_limits(limits: dict[str, int]) -> None:
    if sys.platform == "linux":
        import resource

        for name, value in limits.items():
            which = getattr(resource, f"RLIMIT_{name}")
            ceiling = resource.getrlimit(which)[1]
            value = value if ceiling == resource.RLIM_INFINITY else min(value, ceiling)
            resource.setrlimit(which, (value, value))


def _adopt_sockets(descriptors: dict[str, int]) -> None:
    """Listen on sockets that the grader opened, so that the two sides need no folder in common."""
    import zmq

    bind = zmq.Socket.bind

    def adopt(socket: Any, address: str) -> Any:
        if address in descriptors:
            socket.setsockopt(zmq.USE_FD, descriptors[address])
        return bind(socket, address)

    zmq.Socket.bind = adopt  # type: ignore[method-assign, assignment]


def _fix_seeds() -> None:
    """Unseeded generators give the same draws on every run, so a notebook always earns the same marks."""
    import numpy as np

    random.seed(0)
    np.random.seed(0)  # noqa: NPY002
    vars(np.random.bit_generator)["randbits"] = random.Random(0).getrandbits


def _silence() -> None:
    """Printed output earns nothing, so it is dropped where it is made."""
    warnings.simplefilter("ignore")
    sink = Path(os.devnull).open("w", encoding="utf-8", errors="replace")  # noqa: SIM115
    os.dup2(sink.fileno(), 2)
    sys.stdout = sys.stderr = sink


def main(settings: dict[str, Any]) -> None:
    gc.disable()  # the imports make many objects and no garbage
    for module in ("debugpy", "jedi"):  # slow to import, and of use only to a person at the keyboard
        sys.modules[module] = None  # type: ignore[assignment]
    _set_limits(settings["limits"])
    _adopt_sockets(settings["sockets"])
    from ipykernel.kernelapp import IPKernelApp

    import tslearn.grading.probe  # noqa: F401

    Path("../kernel.json").write_text(json.dumps(settings["connection"]), encoding="utf-8")
    options = ["-f", str(Path("../kernel.json").resolve()), "--HistoryManager.enabled=False", "--no-stdout"]
    options += ["--InteractiveShell.ast_node_interactivity=none", "--InteractiveShell.xmode=Minimal"]
    app: Any = IPKernelApp.instance(outstream_class=None, parent_handle=settings["parent"])
    app.initialize(options)
    app.shell.unobserve_all("exit_now")  # exit() would end the kernel a moment later, in an innocent cell
    _fix_seeds()
    _silence()
    gc.freeze()
    gc.enable()
    app.start()


if __name__ == "__main__":
    main(json.loads(sys.stdin.readline()))
