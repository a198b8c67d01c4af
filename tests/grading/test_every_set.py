"""Each shipped set through the commands that a teaching assistant types, in a real kernel."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tslearn.cli import main
from tslearn.grading.handout import answer_key
from tslearn.grading.source import read_set, shipped_sets
from tslearn.grading.variant import practice_variant

from .mock_class import SANDBOX, read_csv, role


@pytest.mark.parametrize("path", shipped_sets(), ids=lambda path: path.stem)
def test_release_solve_and_grade(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_text("id\nann\nbob\n")
    Path("tslearn-secret.json").write_text(json.dumps({"format": 1, "secret": "5e" * 32}))
    number, roster = path.name[:2], ["--roster", "roster.csv"]
    assert main(["release", number, *roster, "--out", "in"]) == 0
    assert main(["release", number, *roster, "--out", "solved", "--solutions"]) == 0
    solved = Path(f"solved/ps{number}-ann-solutions.ipynb")
    shutil.copy(solved, f"in/ps{number}-ann.ipynb")
    assert main(["grade", number, "in", *roster, "--out", "marks", *["--no-sandbox"] * (not SANDBOX)]) == 0

    parts = answer_key(practice_variant(read_set(path)), None).parts
    ann, bob = read_csv(Path("marks/grades.csv"))
    assert float(ann["total"]) == sum(part.points for part in parts if part.kind != "written")
    assert (bob["total"], bob["status"]) == ("0", "blank")
    # The last digits of a draw can differ between the machines that release and grade, and break the seal.
    given = [cell for cell in json.loads(solved.read_bytes())["cells"] if role(cell) == "given"]
    assert re.findall(r"\d\.\d{10,}", "".join(line for cell in given for line in cell["source"])) == []
