"""Counting cores under the CPU quotas that containers and systemd set."""

import math

import pytest

from mechanisms.runtime import cores

V1 = "4:memory:/other\n2:cpu,cpuacct:/docker/abc\n"


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("memberships", "files", "quota"),
    [
        ("0::/\n", {"cpu.max": "150000 100000\n"}, 1.5),
        ("0::/\n", {"cpu.max": "max 100000\n"}, math.inf),
        ("0::/pod/app\n", {"pod/cpu.max": "50000 100000", "pod/app/cpu.max": "max 100000"}, 0.5),
        (V1, version_1("cpu,cpuacct/docker/abc", 200_000), 2),
        (V1, version_1("cpu", 300_000), 3),
        (V1, version_1("cpu", -1) | version_1("cpu/other", 1000), math.inf),
        (None, {}, math.inf),
    ],
)
def test_the_quota_is_the_tightest_that_applies(tmp_path, memberships, files, quota):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": memberships} if memberships else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.cpu_quota(tmp_path) == quota


@pytest.mark.parametrize(("quota", "count"), [(0.2, 1), (2.5, 3), (100, 8), (math.inf, 8)])
def test_cores_are_bounded_by_the_quota_and_by_the_affinity(monkeypatch, quota, count):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(8), raising=False)
    monkeypatch.setattr(cores, "cpu_quota", lambda: quota)
    assert cores.cores() == count
