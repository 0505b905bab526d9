"""The lock file, pyproject.toml and the imports agree, on every system that is supported."""

import ast
import runpy
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
LINES = (ROOT / "requirements.lock").read_text("utf-8").splitlines()
LOCKED = [Requirement(line) for line in LINES if not line.startswith("#")]
EXTRAS = PROJECT["optional-dependencies"]


@pytest.mark.parametrize("platform", ["linux", "darwin", "win32"])
@pytest.mark.parametrize(("python", "pulp"), [("3.11.0", "3"), ("3.12.0", "4"), ("3.13.0", "4")])
def test_the_lock_pins_each_requirement_once(platform, python, pulp):
    system = {"sys_platform": platform, "python_full_version": python}
    applying = [each for each in LOCKED if not each.marker or each.marker.evaluate(system)]
    pins = {each.name: str(each.specifier).removeprefix("==") for each in applying}
    assert len(pins) == len(applying) and pins["pulp"].split(".")[0] == pulp
    for line in (*PROJECT["dependencies"], *(line for own in EXTRAS.values() for line in own)):
        if (wanted := Requirement(line)).name != PROJECT["name"]:
            assert pins[canonicalize_name(wanted.name)] in wanted.specifier, line


def test_whatever_the_product_imports_is_required():
    own = {"catalog_design", "sections"}
    modules = {
        name.partition(".")[0]
        for package in own
        for file in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in ([a.name for a in node.names] if type(node) is ast.Import else [node.module])
    }
    wanted = list(map(Requirement, PROJECT["dependencies"] + EXTRAS["cluster"]))
    required = {canonicalize_name(name) for each in wanted for name in (each.name, *each.extras)}
    providers = packages_distributions()
    # Type checkers bring `_typeshed`, which is never imported at run time.
    for module in modules - own - sys.stdlib_module_names - {"_typeshed"}:
        assert required & set(map(canonicalize_name, providers[module])), module


def test_set_up_installs_once_for_each_extra_and_again_for_a_new_lock(tmp_path, monkeypatch):
    for name in ("run.py", "pyproject.toml", "requirements.lock"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    monkeypatch.delenv("CATALOG_DESIGN_VENV", raising=False)
    script, installed = runpy.run_path(str(tmp_path / "run.py")), []

    def call(command, **_):
        if "venv" in command:
            script["SCRIPTS"].mkdir(parents=True)
            script["PYTHON"].touch()
            (script["SCRIPTS"] / "pip").touch()
        else:
            installed.append(command[-1])

    monkeypatch.setattr("subprocess.call", call)
    for extras in ([], [], ["test"], [], ["test"]):
        script["set_up"](extras)
    (tmp_path / "requirements.lock").write_text("numpy==2.0.0")
    script["set_up"]([])
    script["set_up"](["test"])
    assert installed == [".", ".[test]", ".", ".[test]"]
