"""Child processes: kept warm, killed on time, and discreet about their errors."""

import os
import time
from functools import partial

import psutil
import pytest

from tests.app.servers import wait_for
from truthlot.service.running.children import Children, CrashError, LostError, OverdueError


@pytest.fixture
def run():
    children = Children()
    yield partial(children.run, seconds=60, quick=True)
    children.close()


def test_a_quick_child_is_used_again_and_a_slow_one_is_not(run):
    assert run(os.getpid) == run(os.getpid) != os.getpid()
    assert run(os.getpid, quick=False) != run(os.getpid, quick=False)


def test_a_child_is_killed_at_its_deadline_and_replaced(run):
    child = psutil.Process(run(os.getpid))
    with pytest.raises(OverdueError):
        run(partial(time.sleep, 3600), seconds=0.1)
    wait_for(lambda: not child.is_running(), "the child to die")
    assert run(os.getpid) != child.pid


def test_a_child_that_dies_is_reported_lost(run):
    with pytest.raises(LostError):
        run(partial(os._exit, 1))


def test_a_crash_is_reported_without_its_message(run):
    with pytest.raises(CrashError) as caught:
        run(partial(int, "a secret bid"))
    assert caught.value.args[0] == "ValueError"
    assert "secret" not in repr(caught.value)
