import io
import json
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest

from truthlot.cli.program import run

EXAMPLES = Path(__file__).parents[3] / "examples"


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def words(self):
        """The output without its layout."""
        return " ".join(self.out.split())

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def truthlot(capsys, monkeypatch, tmp_path):
    """Runs a command line at 80 columns, in a folder that holds the small examples."""
    for name in ("two-items.json", "bids.csv", "items.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("TRUTHLOT_TRACEBACK", "1")
    monkeypatch.delenv("FORCE_COLOR", raising=False)

    def command(line, stdin=""):
        text = stdin if isinstance(stdin, str) else json.dumps(stdin)
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        code = run(line.split() if isinstance(line, str) else line)
        return Outcome(code, *capsys.readouterr())

    return command
