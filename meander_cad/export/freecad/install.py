"""Put the macro and its module in FreeCAD's user folder, or take them out again."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from meander_cad.files.manifest import MANIFEST_NAME, read_manifest
from meander_cad.files.staging import check_folder_writable, staged_folder
from meander_cad.files.templates import TEMPLATES
from meander_cad.solver import errors

from .properties import PROPERTIES

MACRO = "MeanderCAD.FCMacro"
_PACKAGE = "meander_freecad"
_SOURCE = TEMPLATES / "freecad"
Notify = Callable[[str], None]


def user_folders() -> list[Path]:
    """FreeCAD's user data folder. From 1.1 a version may have its own inside it, such as v1-1."""
    if custom := os.environ.get("FREECAD_USER_DATA") or os.environ.get("FREECAD_USER_HOME"):
        base = Path(custom)
    else:
        variable, usual = {
            "win32": ("APPDATA", "AppData/Roaming"),
            "darwin": ("", "Library/Application Support"),
        }.get(sys.platform, ("XDG_DATA_HOME", ".local/share"))
        base = Path(os.environ.get(variable) or Path.home() / usual) / "FreeCAD"
    versions = [v for v in sorted(base.glob("v*")) if re.fullmatch(r"v\d+-\d+", v.name)]
    return [base, *filter(Path.is_dir, versions)]


def install(user_folder: Path, notify: Notify) -> Path:
    """Install the macro and its module, and return the macro's path.

    If someone else's file is in the way, nothing is written.
    """
    settings = {"command": command(), "properties": [asdict(p) for p in PROPERTIES]}
    module, macros = _places(user_folder)
    check_folder_writable(macros, [MACRO])
    with staged_folder(module, notify=notify) as stage:
        (stage / _PACKAGE).mkdir()
        for source in (_SOURCE / _PACKAGE).glob("*.py"):
            (stage / _PACKAGE / source.name).write_bytes(source.read_bytes())
        text = json.dumps(settings, indent=1)
        (stage / _PACKAGE / "settings.json").write_text(text, encoding="utf-8")
    with staged_folder(macros, notify=notify) as stage:
        (stage / MACRO).write_bytes((_SOURCE / "macro.py").read_bytes())
    return macros / MACRO


def remove(user_folder: Path, notify: Notify) -> bool:
    """Remove our files, and say whether there were any. Added or edited files stay."""
    module, macros = (place.resolve() for place in _places(user_folder))
    listed = {folder: read_manifest(folder) for folder in (module, macros)}
    for folder, names in listed.items():
        for name in names:
            # Python compiled these from our files.
            for compiled in (folder / name).parent.glob(f"__pycache__/{Path(name).stem}.*.pyc"):
                compiled.unlink()
        if names:
            with staged_folder(folder, notify=notify):
                pass
            (folder / MANIFEST_NAME).unlink(missing_ok=True)
    if listed[module]:
        for folder in (module / _PACKAGE / "__pycache__", module / _PACKAGE, module):
            with suppress(OSError):
                folder.rmdir()
    return any(listed.values())


def command() -> list[str]:
    """How to start this meander-cad, whatever FreeCAD has put in the environment.

    -I also hides the packages of ``pip install --user``; -E with -P does not.
    """
    for flags in (["-I"], ["-E", "-P"]):
        python = [sys.executable, *flags]
        trial = subprocess.run([*python, "-c", "import meander_cad"], capture_output=True)
        if trial.returncode == 0:
            return [*python, "-X", "utf8", "-m", "meander_cad"]
    raise errors.InputError(
        f"{sys.executable} finds meander_cad only through PYTHONPATH or the current folder, so "
        "FreeCAD could not start it. Install it with pip first."
    )


def _places(user_folder: Path) -> tuple[Path, Path]:
    """The folders for the module and for the macro.

    A user folder that the environment names holds macros itself.
    """
    named = (os.environ.get(f"FREECAD_USER_{part}") for part in ("DATA", "HOME"))
    custom = user_folder.resolve() in [Path(folder).resolve() for folder in named if folder]
    return user_folder / "Mod" / "MeanderCAD", user_folder if custom else user_folder / "Macro"
