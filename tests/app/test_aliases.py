"""`app` is ours only where nobody else has that name. `.ci/installs` tries the real wheel."""

import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
THEIRS = "OWNER = 'the user'\n"
# As setuptools installs an editable project: a finder that comes after all the others.
THEIR_FINDER = """
import sys
from importlib.util import spec_from_file_location

class Finder:
    def find_spec(self, name, path=None, target=None):
        return spec_from_file_location(name, "../elsewhere/app.py") if name == "app" else None

sys.meta_path.append(Finder())
"""
LAYOUTS = {
    "module": {"work/app.py": THEIRS},
    "package": {"work/app/__init__.py": THEIRS},
    "distribution": {"site/app/__init__.py": THEIRS},
    "editable by path": {"site/z.pth": "../elsewhere", "elsewhere/app.py": THEIRS},
    "editable by finder": {
        "site/z.pth": "import finder",
        "site/finder.py": THEIR_FINDER,
        "elsewhere/app.py": THEIRS,
    },
}


@pytest.fixture(params=["wheel", "editable"])
def python(request, tmp_path):
    """Runs code in `work`, with only `site`, which holds what the wheel adds to the packages."""
    build = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    for source, target in build["targets"]["wheel"]["force-include"].items():
        if source.startswith("app/"):
            (tmp_path / "site" / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(CHECKOUT / source, tmp_path / "site" / target)
    if request.param == "editable":
        (tmp_path / "site/_editable.pth").write_text(str(CHECKOUT))
    (tmp_path / "work").mkdir()

    def run(code, files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        command = [sys.executable, "-ESc", f"import site; site.addsitedir('../site'); {code}"]
        return subprocess.check_output(command, cwd=tmp_path / "work", text=True).strip()

    return run


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_users_app_comes_first(python, layout):
    assert python("import app; print(app.OWNER)", LAYOUTS[layout]) == "the user"


def test_the_users_namespace_package_gains_nothing(python):
    code = "import app, pkgutil; print(*(m.name for m in pkgutil.iter_modules(app.__path__)))"
    assert python(code, {"work/app/views.py": THEIRS}) == "views"


def test_otherwise_it_is_the_aliases(python):
    code = "import app, pkgutil; print(*(m.name for m in pkgutil.iter_modules(app.__path__)))"
    assert python(code, {}) == "__main__ formats"


def test_python_m_app_is_the_command():
    usage = subprocess.check_output([sys.executable, "-m", "app", "-h"], cwd=CHECKOUT, text=True)
    assert usage.startswith("Usage: truthlot")
