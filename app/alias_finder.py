"""Answers `import app` with Truthlot's aliases, but only where the user has no `app`.

A folder called `app` in site-packages would overwrite another distribution's, and hide any that
comes later on the path. So the wheel keeps the aliases beside this file, which it installs as
`_truthlot_aliases`. `alias_finder.pth` imports it as Python starts, so it must load nothing new.
"""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import ModuleSpec
    from types import ModuleType


class AliasFinder:
    """Stands first among the finders, so that it can ask all the others before it answers."""

    def find_spec(
        self, name: str, path: "Sequence[str] | None" = None, target: "ModuleType | None" = None
    ) -> "ModuleSpec | None":
        if name != "app":
            return None
        from importlib.machinery import ModuleSpec

        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec and (theirs := _without_our_checkout(spec)):
                return theirs
        aliases = ModuleSpec(name, None, is_package=True)
        aliases.submodule_search_locations = [os.path.join(os.path.dirname(__file__), name)]
        return aliases


def _without_our_checkout(spec: "ModuleSpec") -> "ModuleSpec | None":
    """An editable install puts the repository on the path, and its `app` folder with it."""
    folders = list(spec.submodule_search_locations or [])
    theirs = [
        each for each in folders if not os.path.isfile(os.path.join(each, "alias_finder.pth"))
    ]
    if theirs != folders:
        spec.submodule_search_locations = theirs
        return spec if theirs else None
    return spec


sys.meta_path.insert(0, AliasFinder())
