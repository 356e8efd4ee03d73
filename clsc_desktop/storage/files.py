"""Writing without risk to the old file, and the system's errors in the planner's words."""

import errno
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from clsc_desktop.domain.problems import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` in one step, and only once it is complete."""
    target = path.resolve()  # Through a link, to the file itself.
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.tmp")
    with explained_os_errors(path, "write"):
        _refuse_read_only(target)
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.unlink()


def refuse_unwritable(path: Path) -> None:
    """Finds out now what `replacing` would find out later, and changes nothing."""
    target = path.resolve()
    with explained_os_errors(path, "write"):
        _refuse_read_only(target)
        tempfile.TemporaryFile(dir=target.parent).close()
        if target.exists():
            target.open("ab").close()


def _refuse_read_only(target: Path) -> None:
    """POSIX would replace it all the same, and Windows could not delete the read-only draft."""
    if target.is_file() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        remedy = "Choose another name, or allow writing to it."
        raise InputError.single("file_error", f"Cannot write {target}: it is read-only.", remedy)


@contextmanager
def explained_os_errors(path: Path, action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            cause, remedy = "the disk is full", "Free some space, or choose another disk."
        elif isinstance(error, PermissionError):
            cause = "it is locked by another program, or protected"
            remedy = "Close it in Excel, or choose another name or folder."
        elif isinstance(error, FileNotFoundError):
            cause = "it does not exist" if action == "read" else "its folder does not exist"
            remedy = "Check the name and the folder."
        else:
            cause, remedy = (error.strerror or str(error)).lower(), "Choose another file."
        message = f"Cannot {action} {path}: {cause}."
        raise InputError.single("file_error", message, remedy) from error


def password_protected(path: Path) -> InputError:
    message = f"{path.name} is protected by a password."
    return InputError.single("password", message, "Save a copy without the password, and use that.")
