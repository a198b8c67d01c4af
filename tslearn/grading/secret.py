"""The course secret, and the seeds that derive from it."""

import hmac
import json
import os
import secrets
import unicodedata
from pathlib import Path

SECRET_FILE = "tslearn-secret.json"
SECRET_FORMAT = 1


def create_secret(path: Path) -> None:
    """Readable by its owner alone. Never replaces a file."""
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
        file.write(json.dumps({"format": SECRET_FORMAT, "secret": secrets.token_hex(32)}) + "\n")


def read_secret(path: Path) -> bytes:
    if not path.exists():
        raise ValueError(
            f"There is no course secret at {path}. Work in the folder where the set was released, "
            "or give the file with --secret. A new secret would not match the handouts."
        )
    try:
        stored = json.loads(path.read_bytes())
        version = stored["format"]
        secret = bytes.fromhex(stored["secret"]) if version == SECRET_FORMAT else b""
    except (ValueError, KeyError, TypeError):
        version, secret = SECRET_FORMAT, b""
    if version != SECRET_FORMAT:
        raise ValueError(f"{path} has format {version}; this tslearn reads {SECRET_FORMAT}. Upgrade tslearn.")
    if len(secret) != 32:
        raise ValueError(f"{path} is damaged, or is not a course secret. Restore it from your copy.")
    return secret


def derive(key: bytes, *labels: object) -> bytes:
    """A new key, from which neither `key` nor any other derived key can be recovered."""
    return hmac.digest(key, json.dumps(labels).encode(), "sha256")


def fold(text: str) -> str:
    """The form in which ids and names are compared: case and Unicode composition do not count."""
    return unicodedata.normalize("NFC", text).casefold()


def student_seed(secret: bytes, set_name: str, student: str) -> bytes:
    return derive(secret, set_name, fold(student))
