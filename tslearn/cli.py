"""The `tslearn` command."""

import argparse
import io
import sys
from collections.abc import Sequence

import tslearn
from tslearn.grading import commands as grading
from tslearn.publish import commands as publishing
from tslearn.publish import lab


def _print_leniently() -> None:
    """Feedback and file names have letters and ticks that some consoles cannot encode."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="replace")


def main(argv: Sequence[str] | None = None) -> int:
    _print_leniently()
    parser = argparse.ArgumentParser(
        prog="tslearn", description="A graduate course in time series econometrics."
    )
    parser.add_argument("--version", action="version", version=f"tslearn {tslearn.__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for module in (lab, publishing, grading):
        module.register(subparsers)
    args = parser.parse_args(argv)
    if "run" not in args:
        parser.print_help(sys.stderr)
        return 2
    try:
        return args.run(args)
    except (ValueError, OSError) as error:
        print(f"tslearn: {error}", file=sys.stderr)
    except ModuleNotFoundError as error:
        if (error.name or "").startswith("tslearn"):
            raise
        print(
            f"tslearn: this command needs {error.name}, which comes with the [course] extra; run it through "
            "`python3 course.py`, or run `pip install '.[course]'` in the course's folder",
            file=sys.stderr,
        )
    except KeyboardInterrupt:
        return 130
    return 1


if __name__ == "__main__":
    sys.exit(main())
