"""How many cores this process may use."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_MEMBERSHIP, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def available_cores() -> int:
    """Those that it may run on, within the CPU quota of its container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *map(math.ceil, _quotas())])


def _quotas() -> Iterator[float]:
    """The limits of the process's control group and of those above it, in either version."""
    groups = {PurePosixPath("/")}
    with suppress(OSError, ValueError):
        for line in _MEMBERSHIP.read_text(encoding="utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                groups |= {PurePosixPath(name), *PurePosixPath(name).parents}
    for group in groups:
        for mount, names in (
            ("", ["cpu.max"]),
            ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]),
            ("cpu,cpuacct", ["cpu.cfs_quota_us", "cpu.cfs_period_us"]),
        ):
            folder = _GROUPS.joinpath(mount, *group.parts[1:])
            # Without a limit there is no file, or the quota is "max" or -1.
            with suppress(OSError, ValueError):
                words = b" ".join((folder / name).read_bytes() for name in names).split()
                quota, period = map(int, words)
                if quota > 0 and period > 0:
                    yield quota / period
