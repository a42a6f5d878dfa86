"""Run the installed meander-cad in a process of its own, without waiting on it."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

import Part

SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
SOLIDS = ("half_top", "half_bottom", "air")
_PROGRESS = re.compile(r"\[\s*[\d.]+ s\] (.*)")
_REINSTALL = "Run `meander-cad install-freecad` again, and restart FreeCAD."
_WINDOWS = os.name == "nt"


class MeanderError(RuntimeError):
    """Its text is for the user."""


class Cancelled(MeanderError):
    pass


class Job:
    """A running request. Leaving its ``with`` block stops it and removes its files."""

    def __init__(self, request):
        self.folder = Path(tempfile.mkdtemp(prefix="meander-cad-"))
        (self.folder / "request.json").write_text(json.dumps(request), encoding="utf-8")
        self._log, command = self.folder / "log.txt", SETTINGS["command"]
        try:
            with self._log.open("wb") as log:
                self.process = subprocess.Popen(
                    [*command, "freecad-job", str(self.folder)],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    env=_environment(),
                    start_new_session=True,
                    creationflags=subprocess.CREATE_NO_WINDOW if _WINDOWS else 0,
                )
        except OSError as error:
            shutil.rmtree(self.folder, ignore_errors=True)
            text = f"meander-cad could not be started with {command[0]}: {error.strerror}."
            raise MeanderError(f"{text} {_REINSTALL}") from None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.running():
            self._stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def running(self):
        return self.process.poll() is None

    def progress(self):
        """The steps so far."""
        return [match[1] for match in map(_PROGRESS.fullmatch, self._lines()) if match]

    def answer(self):
        """What answer.json holds, with the ``shapes``. The job must have ended."""
        if self.process.returncode:
            raise MeanderError(self._failure())
        answer = json.loads((self.folder / "answer.json").read_text(encoding="utf-8"))
        # Part.read adds nothing to a document, and unlike Import.insert is safe without a window.
        shapes = {name: Part.read(str(self.folder / f"{name}.step")).Solids[0] for name in SOLIDS}
        return {**answer, "shapes": shapes}

    def _lines(self):
        return self._log.read_text(encoding="utf-8", errors="replace").splitlines()

    def _failure(self):
        said = [line for line in self._lines() if line.strip() and not _PROGRESS.fullmatch(line)]
        _, found, message = "\n".join(said).partition("Error: ")
        if found and self.process.returncode == 2:
            return message
        last = said[-1] if said else f"exit code {self.process.returncode}"
        hint = f"\n{_REINSTALL}" if "No module named" in last else ""
        return f"meander-cad stopped unexpectedly: {last}{hint}"

    def _stop(self):
        """Stop the program and the workers that it started."""
        if _WINDOWS:
            kill = ["taskkill", "/F", "/T", "/PID", str(self.process.pid)]
            subprocess.run(kill, capture_output=True, creationflags=subprocess.CREATE_NO_WINDOW)
        else:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def _environment():
    """Our environment, without what points at FreeCAD's Python or at an AppImage's libraries."""
    kept = {
        key: value for key, value in os.environ.items() if key not in ("PYTHONHOME", "PYTHONPATH")
    }
    bundle = kept.get("APPDIR")
    if bundle and "LD_LIBRARY_PATH" in kept:
        folders = kept["LD_LIBRARY_PATH"].split(os.pathsep)
        kept["LD_LIBRARY_PATH"] = os.pathsep.join(f for f in folders if not f.startswith(bundle))
    return kept
