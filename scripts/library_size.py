"""Print the size of the library as the Markdown table of docs/contributing.md.

A line of code is one that is not blank, a comment or part of a docstring. A function's length is that of
its body, without the signature. Methods and nested functions count as functions.

    python scripts/library_size.py
"""

import ast
from collections.abc import Iterator
from pathlib import Path

import numpy as np

PACKAGES = (
    "core",
    "processes",
    "limits",
    "estimation",
    "robust",
    "trends",
    "structural",
    "moments",
    "latent",
)
LIBRARY = Path(__file__).resolve().parent.parent / "tslearn"


def measure(source: str) -> tuple[int, list[tuple[int, str]]]:
    """A module's lines of code, and the length and name of each of its functions."""
    nodes = list(ast.walk(ast.parse(source)))
    code = {n for n, line in enumerate(source.splitlines(), start=1) if line.strip()[:1] not in ("", "#")}
    for node in nodes:
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            code -= _lines(node.body[0], node.body[0])
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    return len(code), [(len(code & _lines(f.body[0], f.body[-1])), f.name) for f in functions]


def _lines(first: ast.stmt, last: ast.stmt) -> set[int]:
    return set(range(first.lineno, (last.end_lineno or last.lineno) + 1))


def _row(title: str, files: list[Path]) -> str:
    sizes = [measure(path.read_text("utf-8")) for path in files]
    functions = [function for _, found in sizes for function in found]
    median, high = np.quantile([length for length, _ in functions], [0.5, 0.9], method="inverted_cdf")
    longest, name = max(functions)
    lines = sum(count for count, _ in sizes)
    cells = title, len(files), f"{lines:,}", f"{len(functions):,}", median, high, f"{longest} (`{name}`)"
    return f"| {' | '.join(map(str, cells))} |"


def table() -> Iterator[str]:
    files = {name: sorted((LIBRARY / name).glob("[!_]*.py")) for name in PACKAGES}
    yield "| Package | Files | Lines of code | Functions | Median body | 90th percentile | Longest |"
    yield "|---|--:|--:|--:|--:|--:|---|"
    yield from (_row(f"`{name}`", paths) for name, paths in files.items())
    yield _row("All", [path for paths in files.values() for path in paths])


if __name__ == "__main__":
    print("\n".join(table()))
