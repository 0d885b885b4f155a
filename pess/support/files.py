"""Reading with a limit, and writing that leaves either the old file or the whole new one."""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pess.support.checks import InputError

FilePath = str | os.PathLike[str]

MOST_BYTES = 256 * 2**20
#: The ending of a file that is still being written.
PARTIAL = ".partial"


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in str(path):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    return Path(path)


@contextmanager
def naming(verb: str, path: Path) -> Iterator[None]:
    """Turn a failure of the system into an error that names the file and the cause."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {verb} {path}: {error.strerror or error}") from error


def read_bytes(path: Path) -> bytes:
    with naming("read", path), path.open("rb") as file:
        too_large = os.fstat(file.fileno()).st_size > MOST_BYTES
        content = b"" if too_large else file.read(MOST_BYTES + 1)
    if too_large or len(content) > MOST_BYTES:
        raise InputError(f"{path} is larger than the limit of {MOST_BYTES >> 20} MiB")
    return content


@contextmanager
def _beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """Give the real file behind a path, and a temporary name next to it."""
    with naming("write", path):
        real = Path(os.path.realpath(path))
        if real.exists() and not real.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device")
        if real.exists() and not os.access(real, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        temporary = real.with_name(f".{secrets.token_hex(6)}{PARTIAL}")
        try:
            yield real, temporary
        finally:
            with suppress(OSError):
                temporary.unlink()


def check_writable(path: Path) -> None:
    with _beside(path) as (_, temporary):
        temporary.touch(exist_ok=False)


def write_atomically(path: Path, content: bytes | str) -> None:
    with _beside(path) as (real, temporary):
        with temporary.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if real.exists():
            temporary.chmod(real.stat().st_mode)
        _replace(temporary, real)


def _replace(temporary: Path, real: Path) -> None:
    """Windows refuses while another program, such as `pess report`, has the file open."""
    for pause in (0.01, 0.05, 0.2, 0.5, 1, 1, 2):
        with suppress(PermissionError):
            temporary.replace(real)
            return
        time.sleep(pause)
    temporary.replace(real)
