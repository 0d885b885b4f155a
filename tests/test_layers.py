"""Imports point down the layers, and never run in a circle."""

import ast
import graphlib
import re
import tomllib

from helpers import ROOT

#: From the top. The package itself, with its public names, is "".
LAYERS = [
    {"__main__"},
    {"cli"},
    {""},
    {"campaigns"},
    {"api"},
    {"formats", "pictures"},
    {"records", "analysis"},
    {"search"},
    {"geometry"},
    {"support"},
    {"core"},
]
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for pattern in ("*.py", "*.pyx")
    for path in (ROOT / "pess").rglob(pattern)
}


def imports_of(path):
    """Those inside functions too."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".pyx":
        return set(re.findall(r"from (pess[\w.]*) c?import", text)) & set(SOURCES)
    found = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                found.add(inner if inner in SOURCES else node.module)
    return found & set(SOURCES)


GRAPH = {name: imports_of(path) for name, path in SOURCES.items()}


def layer(module):
    folder = [*module.split("."), ""][1]
    folder = folder.replace("_interface", "")
    return folder, next(k for k, folders in enumerate(LAYERS) if folder in folders)


def test_no_import_runs_upward_or_sideways():
    wrong = [
        (module, imported)
        for module, imports in GRAPH.items()
        for imported in imports
        if layer(imported) != layer(module) and layer(imported)[1] <= layer(module)[1]
    ]
    assert wrong == []


def test_no_import_runs_in_a_circle():
    assert set(graphlib.TopologicalSorter(GRAPH).static_order()) == set(SOURCES)


def test_every_folder_is_installed():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = {name for name, path in SOURCES.items() if path.name == "__init__.py"}
    assert set(settings["tool"]["setuptools"]["packages"]) == folders | {"pess.data"}
