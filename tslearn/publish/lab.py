"""`tslearn lab`: JupyterLab on a student's own copies of the notebooks."""

import argparse
import json
import os
import secrets
from pathlib import Path
from typing import Any

from tslearn.paths import course_folder
from tslearn.publish.copies import deliver

START = "00-start-here.ipynb"
_WELCOME = """\
# Start here

The notebooks in this folder are your own copies of the course: edit them freely. An update never
overwrites your changes. To get a fresh copy of a notebook, rename yours and start the lab again.

Click the cell below and press **Shift + Enter**, then drag a slider. In a chapter, choose
**Run ▸ Run All Cells** to turn its still figures into explorers like this one."""
_FIRST_CELL = "from tslearn.explore.gallery.wold import ma_twins\n\nma_twins.show()"
_NEWS_PLUGIN = "@jupyterlab/apputils-extension:announcements"


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("lab", help="open JupyterLab on your own copies of the notebooks")
    parser.add_argument("--dir", type=Path, default=Path("my-work"), help="where your copies are (my-work)")
    parser.add_argument("--port", type=int, default=8888, help="the first port to try (8888)")
    parser.add_argument("--no-browser", action="store_true", help="print the address, open no window")
    parser.set_defaults(run=_run)


def course_files() -> dict[str, bytes]:
    """What a student gets, by path in the working folder: chapters, practice sets and a start page."""
    from tslearn.grading.release import practice_notebooks

    chapters = {path.name: path.read_bytes() for path in sorted(course_folder("notebooks").glob("*.ipynb"))}
    sets = {f"problem-sets/{name}": text.encode() for name, text in practice_notebooks().items()}
    return {START: _start_page(chapters, sets), **chapters, **sets}


def _start_page(chapters: dict[str, bytes], sets: dict[str, bytes]) -> bytes:
    def links(files: dict[str, bytes]) -> str:
        return "\n".join(f"- [{_title(name, content)}]({name})" for name, content in files.items())

    contents = f"## Chapters\n\n{links(chapters)}\n\n## Problem sets, for practice\n\n{links(sets)}"
    code: dict[str, Any] = {
        "cell_type": "code",
        "source": _FIRST_CELL,
        "outputs": [],
        "execution_count": None,
    }
    cells = [
        {"cell_type": "markdown", "source": _WELCOME},
        code,
        {"cell_type": "markdown", "source": contents},
    ]
    notebook = {
        "cells": [{**cell, "id": f"start-{i}", "metadata": {}} for i, cell in enumerate(cells)],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1).encode()


def _title(name: str, notebook: bytes) -> str:
    texts = (
        "".join(cell["source"]) for cell in json.loads(notebook)["cells"] if cell["cell_type"] == "markdown"
    )
    return next((line[2:] for text in texts for line in text.splitlines() if line.startswith("# ")), name)


def _run(args: argparse.Namespace) -> int:
    from jupyterlab.labapp import LabApp

    folder = args.dir.resolve()
    for note in deliver(course_files(), folder):
        print(note)
    print(f"Your work is kept in {folder}. Press Ctrl+C twice to stop the lab.", flush=True)
    os.chdir(folder)  # where the lab's terminals open
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this environment's kernel, not one installed elsewhere
    # Given as arguments, these win over any personal Jupyter configuration that opens the server up.
    options = [
        "--ServerApp.ip=127.0.0.1",
        f"--ServerApp.port={args.port}",
        f"--ServerApp.root_dir={folder}",
        f"--ServerApp.allow_root={hasattr(os, 'geteuid') and os.geteuid() == 0}",
        f"--IdentityProvider.token=t{secrets.token_hex(24)}",
        f"--LabApp.default_url=/lab/tree/{START}",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    server = LabApp.initialize_server(argv=options + ["--no-browser"] * args.no_browser)
    server.identity_provider.token_generated = True  # or Jupyter hides the token in the address it prints
    server.web_app.settings["page_config_hook"] = _without_news
    server.start()
    return 0


def _without_news(handler: object, config: dict[str, Any]) -> dict[str, Any]:
    """Turn off the plugin that asks about Jupyter's news, in this server's pages and in no saved setting."""
    return config | {"disabledExtensions": [*config.get("disabledExtensions", []), _NEWS_PLUGIN]}
