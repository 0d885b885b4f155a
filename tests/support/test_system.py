import os
from pathlib import Path

import pytest

from pess.support import cores, files


@pytest.mark.parametrize(
    ("membership", "limits", "expected"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/a/b", {"a/cpu.max": "50000 100000", "a/b/cpu.max": "400000 100000"}, 1),
        (
            "3:cpu,cpuacct:/c",
            {"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"},
            2,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ("nonsense", {}, 64),
    ],
)
def test_a_containers_quota_limits_the_cores(monkeypatch, membership, limits, expected):
    Path("membership").write_text(membership + "\n")
    for name, content in limits.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(content + "\n")
    monkeypatch.setattr(cores, "_MEMBERSHIP", Path("membership"))
    monkeypatch.setattr(cores, "_GROUPS", Path())
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores.available_cores() == expected


def test_a_file_that_a_reader_holds_is_replaced_once_it_lets_go(monkeypatch):
    refusals, replace = [PermissionError(13, "in use")] * 2, Path.replace

    def as_on_windows(source, destination):
        if refusals:
            raise refusals.pop()
        replace(source, destination)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    files.write_atomically(Path("p.txt"), "new")
    assert [path.read_text() for path in Path().iterdir()] == ["new"]
