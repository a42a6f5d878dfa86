"""The list, kept in an output folder, of the files that we wrote there and their checksums."""

import hashlib
import json
from pathlib import Path, PurePosixPath

MANIFEST_NAME = ".meander-cad.json"

Manifest = dict[str, str]  # From a path inside the folder, with forward slashes, to its SHA-256.


def checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def manifest_of(folder: Path) -> Manifest:
    """The name and the checksum of every file in the folder."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {file.relative_to(folder).as_posix(): checksum(file) for file in files}


def write_manifest(folder: Path, manifest: Manifest) -> None:
    text = json.dumps({"written_by": "meander-cad", "files": manifest}, indent=1)
    (folder / MANIFEST_NAME).write_bytes(text.encode("ascii") + b"\n")


def read_manifest(folder: Path) -> Manifest:
    """The listed files that are still plain files inside the folder. A damaged list claims none."""
    try:
        listed = dict(json.loads((folder / MANIFEST_NAME).read_bytes())["files"])
    except (FileNotFoundError, NotADirectoryError, ValueError, TypeError, KeyError):
        return {}
    return {name: digest for name, digest in listed.items() if _is_inside(folder, str(name))}


def _is_inside(folder: Path, name: str) -> bool:
    file = folder / name
    direct = not PurePosixPath(name).is_absolute() and name != MANIFEST_NAME
    return direct and file.is_file() and file.resolve() == file and folder in file.parents
