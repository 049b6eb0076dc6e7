"""Whether a file is on another machine's disk."""

import re
import sys
from contextlib import suppress
from pathlib import Path

_REMOTE = re.compile(r"nfs\d?|cifs|smb\w*|afs|ceph|glusterfs|lustre|fuse\.(sshfs|glusterfs|rclone)|vboxsf")
_DRIVE_REMOTE = 4


def is_on_a_share(path: Path) -> bool:
    """Known on Windows and Linux. Elsewhere a disk is taken to be local."""
    path = path.resolve()
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == _DRIVE_REMOTE)
    with suppress(OSError):
        return is_remote_mount(path, Path("/proc/self/mounts").read_text("utf-8", "surrogateescape"))
    return False


def is_remote_mount(path: Path, mounts: str) -> bool:
    """By the deepest mount point above the path, and the last if several share it."""
    kinds = {}
    for _, point, kind, *_ in map(str.split, mounts.splitlines()):
        kinds[Path(re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), point))] = kind
    return bool(_REMOTE.fullmatch(next((kinds[each] for each in path.parents if each in kinds), "")))
