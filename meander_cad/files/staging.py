"""Output that appears whole or not at all.

Files are written in a hidden scratch folder on the target's own disk, and renamed into place only
when all of them are done. If a rename fails, the earlier ones are undone.
"""

import errno
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from os import PathLike
from pathlib import Path

from meander_cad.solver import errors

from .manifest import MANIFEST_NAME, Manifest, checksum, manifest_of, read_manifest, write_manifest
from .moves import Move, UndoError, move_all


@contextmanager
def staged_file(path: str | PathLike[str]) -> Iterator[Path]:
    """Yield a path to write; it replaces ``path``, which the user named, if the block succeeds."""
    given = Path(path)
    with _as_input_error(given):
        if given.is_dir():
            raise errors.InputError(f"{given} is a folder. Give the name of a file to write.")
        # A pipe or a device is written to, never replaced.
        stream = given.exists() and not given.is_file()
        target = given if stream else given.resolve()
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with _scratch(Path(tempfile.gettempdir()) if stream else target.parent) as scratch:
            draft = scratch / given.name
            yield draft
            _flush(draft)
            if stream:
                target.write_bytes(draft.read_bytes())
            elif target.exists():
                draft.replace(target)
            else:
                move_all([(draft, target)])


@contextmanager
def staged_folder(
    path: str | PathLike[str],
    source: str | PathLike[str] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Iterator[Path]:
    """Yield an empty folder to fill; its files appear in ``path`` if the block succeeds.

    Our earlier files there are replaced or removed. One that was edited since is kept: as it is if
    nothing replaces it, else as ``NAME.bak``, and ``notify`` is told. ``source`` is the input file,
    whose edits are in the new files and so need no copy. If someone else's file is in the way,
    nothing is written.
    """
    folder = Path(path).resolve()
    with _as_input_error(Path(path)), _scratch(folder) as scratch:
        draft = scratch / "new"
        draft.mkdir()
        yield draft
        written = manifest_of(draft)
        for name in written:
            _flush(draft / name)
        notes = _publish(scratch, written, folder, Path(source).resolve() if source else None)
    if notify:
        for note in notes:
            notify(note)


def check_folder_writable(path: str | PathLike[str], names: Iterable[str] = ()) -> None:
    """Raise now what ``staged_folder`` would raise after the work, for files of these names."""
    folder = Path(path).resolve()
    with _as_input_error(Path(path)), _scratch(folder):
        _refuse_foreign_files(folder, set(names) - set(read_manifest(folder)))


def check_file_writable(path: str | PathLike[str], inputs: Iterable[Path] = ()) -> None:
    """Raise now what ``staged_file`` would raise after the work. No input may be written over."""
    if Path(path).is_file() and any(file.exists() and file.samefile(path) for file in inputs):
        raise errors.InputError(f"The output is {path}, the input itself. Name another file.")
    with suppress(_Abandon), staged_file(path):
        raise _Abandon


class _Abandon(Exception):
    """Leaves a staging block without publishing."""


@contextmanager
def _as_input_error(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        remedy = "Free some space" if full else "Check that it is writable and not open elsewhere"
        raise errors.InputError(
            f"{target} cannot be written: {error.strerror or error}. Nothing was changed. "
            f"{remedy}, or choose another place."
        ) from error


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """A hidden folder in ``folder``, or in the nearest one above it that exists."""
    home = next(place for place in (folder, *folder.parents) if place.exists())
    if not home.is_dir():
        raise errors.InputError(f"{home} is a file, but a folder is needed. Choose another name.")
    scratch = Path(tempfile.mkdtemp(prefix=".meander-cad-", dir=home))
    try:
        yield scratch
    except UndoError as error:
        raise errors.InputError(
            f"{folder} could be neither written nor put back: {error.strerror}. The earlier files "
            f"that it lacks are in {scratch / 'old'}."
        ) from error
    except BaseException:
        shutil.rmtree(scratch, ignore_errors=True)
        raise
    shutil.rmtree(scratch, ignore_errors=True)


def _flush(file: Path) -> None:
    """Force a file on to the disk, so that a full disk raises an error now.

    Some exporters say nothing of a full disk, and some disks say so only when flushed.
    """
    if file.stat().st_size == 0:
        raise OSError(errno.ENOSPC, f"{file.name} came out empty, so the disk may be full")
    with file.open("r+b") as stream:
        os.fsync(stream.fileno())


def _refuse_foreign_files(folder: Path, names: Iterable[str]) -> None:
    """Refuse if anything has one of these names, or is not a plain folder where one is needed."""
    in_the_way = set()
    for name in names:
        if os.path.lexists(folder / name):
            in_the_way.add(name)
        for parent in Path(name).parents[:-1]:
            if (folder / parent).is_symlink() or (folder / parent).is_file():
                in_the_way.add(parent.as_posix())
    if in_the_way:
        raise errors.InputError(
            f"{folder} already holds {', '.join(sorted(in_the_way))}, which meander-cad did not "
            "write there and will not replace. Nothing was changed. Move that away, or choose "
            "another folder."
        )


def _publish(scratch: Path, written: Manifest, folder: Path, source: Path | None) -> list[str]:
    draft, old, earlier = scratch / "new", scratch / "old", read_manifest(folder)
    # A copy of one of the new files is already right, and stays its owner's.
    written = {
        name: digest
        for name, digest in written.items()
        if name in earlier or not (folder / name).is_file() or checksum(folder / name) != digest
    }
    _refuse_foreign_files(folder, set(written) - set(earlier))
    moves: list[Move] = []
    notes, kept = [], {}
    for name, digest in earlier.items():
        file = folder / name
        if checksum(file) == digest or (file == source and name in written):
            moves.append((file, old / name))
        elif name in written:
            backup = _free_backup(file)
            moves.append((file, backup))
            notes.append(f"{name} had been edited, so that version is kept as {backup.name}.")
        else:
            kept[name] = digest
            notes.append(f"{name} had been edited, so it is kept. It is of an earlier design.")
    write_manifest(draft, written | kept)
    _flush(draft / MANIFEST_NAME)
    if not folder.exists():
        move_all([(draft, folder)])
        return notes
    if (folder / MANIFEST_NAME).exists():
        moves.append((folder / MANIFEST_NAME, old / MANIFEST_NAME))
    move_all(moves + [(draft / name, folder / name) for name in (MANIFEST_NAME, *written)])
    for name in earlier:
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):  # Only a folder that is now empty goes.
                (folder / parent).rmdir()
    return notes


def _free_backup(file: Path) -> Path:
    names = (file.with_name(f"{file.name}.{n}.bak" if n else f"{file.name}.bak") for n in count())
    return next(name for name in names if not os.path.lexists(name))
