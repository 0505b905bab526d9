"""Replacing a file in one step, so that the earlier one stays whole until the new one is."""

import os
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def draft_beside(path: Path) -> Path:
    return path.with_name(f".catalog-design-{secrets.token_hex(6)}.tmp")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """An empty draft to fill, which then takes the place and the permissions of `path`.

    It lies in the same folder, and not in a private one, whose permissions it would keep on
    Windows. A link is followed.
    """
    path = Path(os.path.realpath(path))
    draft = draft_beside(path)
    draft.touch(exist_ok=False)
    try:
        _copy_permissions(path, draft)
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if not _replaced_by_windows(path, draft):
            draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def _copy_permissions(earlier: Path, draft: Path) -> None:
    """As far as the file system has them, and this user may set them."""
    if sys.platform == "win32" or not earlier.exists():
        return
    known = earlier.stat()
    for owner in (-1, known.st_uid):
        with suppress(OSError):
            os.chown(draft, owner, known.st_gid)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(known.st_mode))
    if sys.platform == "linux":
        access_list = "system.posix_acl_access"
        # One that the draft has inherited from its folder may be wider than the earlier file's.
        with suppress(OSError):
            os.removexattr(draft, access_list)
        with suppress(OSError):
            os.setxattr(draft, access_list, os.getxattr(earlier, access_list))


def _replaced_by_windows(earlier: Path, draft: Path) -> bool:
    """Unlike a renaming, ReplaceFile keeps the earlier file's access list."""
    replaced = False
    if sys.platform == "win32":
        from ctypes import windll

        replace = windll.kernel32.ReplaceFileW
        replaced = bool(replace(str(earlier), str(draft), None, 0, None, None))
    return replaced
