"""The `release`, `check` and `grade` commands. Each imports its machinery only when it runs."""

import argparse
import math
from pathlib import Path
from typing import Any

from tslearn.grading.limits import MB, Limits
from tslearn.grading.secret import SECRET_FILE


def register(subparsers: Any) -> None:
    """Add the three commands to an argparse parser's subcommands."""
    release = subparsers.add_parser("release", help="write a problem set's notebooks, one a student")
    _add_course_arguments(release)
    release.add_argument("--roster", type=Path, help="class list; without it, the practice version")
    release.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="folder for the notebooks")
    release.add_argument("--solutions", action="store_true", help="write the worked solutions instead")
    release.set_defaults(run=_release)

    check = subparsers.add_parser("check", help="run a saved notebook as the grader will")
    check.add_argument("notebook", type=Path, help="your notebook; or, for its author, a set's source (.md)")
    _add_limit_arguments(check)
    check.set_defaults(run=_check)

    grade = subparsers.add_parser("grade", help="mark a folder or zip of submissions")
    _add_course_arguments(grade)
    grade.add_argument("submissions", type=Path, help="a folder, or a course site's zip")
    grade.add_argument("--roster", type=Path, required=True, help="the class list used for the release")
    grade.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for the results")
    grade.add_argument("--jobs", type=_whole, help="submissions run at once (default: one a core, up to 8)")
    grade.add_argument(
        "--file",
        action="append",
        default=[],
        metavar="ID=NAME",
        help="grade this file for this student: settles a duplicate or an unmatched file (repeatable)",
    )
    grade.add_argument(
        "--no-sandbox", action="store_true", help="run students' code with your own files and network"
    )
    _add_limit_arguments(grade)
    grade.set_defaults(run=_grade)


def _add_course_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("set", help="number of a shipped set, or the path of your own")
    parser.add_argument(
        "--secret", type=Path, default=Path(SECRET_FILE), help="the course secret (default: %(default)s)"
    )
    parser.add_argument("--site", default="", metavar="URL", help="address of the book, for links")


def _add_limit_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=_positive,
        default=Limits.cell_seconds,
        metavar="SECONDS",
        help="processor time for one cell (default: %(default)s)",
    )
    parser.add_argument(
        "--memory-limit",
        type=_whole,
        default=Limits.memory // MB,
        metavar="MB",
        help="memory for one notebook (default: %(default)s)",
    )


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _whole(text: str) -> int:
    if text.isdecimal() and int(text) > 0:
        return int(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")


def _limits(args: argparse.Namespace) -> Limits:
    return Limits(cell_seconds=float(args.time_limit), memory=args.memory_limit * MB)


def _release(args: argparse.Namespace) -> int:
    from tslearn.grading.release import release

    release(args.set, args.roster, args.out, secret=args.secret, site=args.site, solutions=args.solutions)
    return 0


def _check(args: argparse.Namespace) -> int:
    if args.notebook.suffix == ".md":
        from tslearn.grading.audit import check_source

        return 0 if check_source(args.notebook) else 1

    from tslearn.grading.check import check_notebook

    return 0 if check_notebook(args.notebook, _limits(args)) else 1


def _grade(args: argparse.Namespace) -> int:
    from tslearn.grading.batch import grade

    return grade(
        args.set,
        args.submissions,
        args.roster,
        args.out,
        secret=args.secret,
        site=args.site,
        jobs=args.jobs,
        chosen=args.file,
        sandbox=not args.no_sandbox,
        limits=_limits(args),
    )
