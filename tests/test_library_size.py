"""The script behind the table of sizes in docs/contributing.md, and the limit that the page states."""

import runpy
from pathlib import Path

SCRIPT = runpy.run_path(str(Path(__file__).parent.parent / "scripts" / "library_size.py"))
LONGEST_BODY = 40

MODULE = '''"""A docstring
of two lines."""

# A comment.
def total(
    x,
):
    """Add up."""
    result = sum(
        x  # which has code before it
    )

    return result
'''


def test_only_code_is_counted():
    assert SCRIPT["measure"](MODULE) == (7, [(4, "total")])


def test_every_function_can_be_read_at_one_sitting():
    files = [path for name in SCRIPT["PACKAGES"] for path in (SCRIPT["LIBRARY"] / name).glob("*.py")]
    functions = [function for path in files for function in SCRIPT["measure"](path.read_text("utf-8"))[1]]
    assert len(functions) > 500
    assert [name for length, name in functions if length > LONGEST_BODY] == []
