"""The marks as Canvas, Moodle and Gradescope take them. A student without a total is left out of each."""

import io
import json
import zipfile
from pathlib import Path

from tslearn.grading.files import file_stem, write_atomically
from tslearn.grading.key import Key
from tslearn.grading.results import QuestionResult, Result
from tslearn.grading.secret import fold
from tslearn.grading.tables import table_text

# Gradescope takes marks only from an autograder. This one runs no student's code: it looks the marks up.
_RUN_AUTOGRADER = """\
#!/usr/bin/env python3
import json

def read(path):
    with open(path, encoding="utf-8") as file:
        return json.load(file)

index = read("source/index.json")
users = read("submission_metadata.json")["users"]
accounts = [str(user.get(name) or "").casefold() for user in users for name in ("sid", "email")]
found = [index[account] for account in accounts if account in index]
nothing = {"score": 0, "output": "No mark was recorded for you. Please ask the course staff."}
with open("results/results.json", "w", encoding="utf-8") as file:
    json.dump(read("source/" + found[0]) if found else nothing, file)
"""
_SETUP = "#!/usr/bin/env bash\ncommand -v python3 || apt-get install -y python3\n"


class Exports:
    def __init__(self, folder: Path, outline: Key) -> None:
        self.folder = folder
        self.outline = outline
        self.canvas: list[list[str | float | None]] = [
            ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", outline.title],
            ["Points Possible", "", "", "", "", outline.points],
        ]
        self.moodle: list[list[str | float | None]] = [
            ["ID number", "Email address", outline.title, "Feedback"]
        ]
        self.gradescope: dict[str, str] = {}

    def add(self, result: Result) -> None:
        student, name = result.student, f"{file_stem(result.student.id)}.json"
        if result.total is None:
            (self.folder / "gradescope" / name).unlink(missing_ok=True)
            return
        if "sisloginid" in student.row:  # the roster is Canvas's own gradebook
            account = [student.get(column) for column in ("id", "sisuserid", "sisloginid")]
        else:
            account = [student.get("canvasid"), student.get("sisuserid") or student.id, student.id]
        self.canvas.append([student.name or student.id, *account, student.get("section"), result.total])
        marks = ", ".join(f"{q.question.column} {q.mark:g}/{q.question.points:g}" for q in result.questions)
        note = f"{result.status.capitalize()}: {marks}"
        self.moodle.append([student.get("idnumber") or student.id, student.email, result.total, note])
        write_atomically(
            self.folder / "gradescope" / name, json.dumps(self._results(result), indent=1) + "\n"
        )
        self.gradescope |= {fold(x): name for x in (student.id, student.email, student.get("sid")) if x}

    def save(self) -> None:
        write_atomically(self.folder / "canvas.csv", table_text(self.canvas))
        write_atomically(self.folder / "moodle.csv", table_text(self.moodle))
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:

            def add(name: str, content: str | bytes, mode: int = 0o644) -> None:
                info = zipfile.ZipInfo(name)
                info.external_attr = (0o100000 | mode) << 16
                archive.writestr(info, content, zipfile.ZIP_DEFLATED)

            add("setup.sh", _SETUP, 0o755)
            add("run_autograder", _RUN_AUTOGRADER, 0o755)
            add("index.json", json.dumps({key: f"marks/{name}" for key, name in self.gradescope.items()}))
            for name in sorted(set(self.gradescope.values())):
                add(f"marks/{name}", (self.folder / "gradescope" / name).read_bytes())
        write_atomically(self.folder / "gradescope-autograder.zip", buffer.getvalue())

    def _results(self, result: Result) -> dict[str, object]:
        return {
            "score": result.total,
            "output": f"{result.status.capitalize()}. {result.record.reason}".strip(),
            "output_format": "text",
            "test_output_format": "text",
            "visibility": "after_published",
            "tests": [
                {
                    "number": str(each.question.number),
                    "name": each.question.title,
                    "score": each.mark,
                    "max_score": each.question.points,
                    "output": self._feedback(each),
                }
                for each in result.questions
            ],
        }

    def _feedback(self, result: QuestionResult) -> str:
        lines = [result.comment] * bool(result.comment)
        for name, verdict in result.verdicts.items():
            section = verdict.section
            reading = f"\nRead {section.text}. {section.address(self.outline.site)}" if section else ""
            lines.append(f"{name}: {verdict.message}{reading}".strip())
        return "\n".join(lines)
