import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import nbformat
import yaml

from invlib._replication.results import Results
from invlib.papers import every, find
from tests.folders import RELEASED_KEYS, ROOT, odd_settings, released_folder

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
REQUIRED = {*PROJECT["dependencies"], *(requirement for extra in EXTRAS.values() for requirement in extra)}


def names(requirements):
    return {re.split("[<>=]", requirement)[0].lower().replace("_", "-") for requirement in requirements}


def test_conda_environment_is_in_step():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    listed = {requirement.replace("_", "-") for requirement in [*conda, *pip["pip"]]}  # conda's spelling
    assert listed == REQUIRED | {
        f"python{PROJECT['requires-python']}",
        "jupyter",
        "pip",
        "-e .",
    }


def test_every_requirement_is_pinned():
    pinned = re.findall(r"^([\w-]+)==", (ROOT / "requirements.txt").read_text(encoding="utf-8"), re.MULTILINE)
    assert names(REQUIRED) <= set(pinned)


def test_citation_file_cites_every_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    cited = {entry["title"].lower() for entry in citation["references"]}
    assert {find(key).title.lower() for key in RELEASED_KEYS} <= cited
    assert citation["version"] == PROJECT["version"]


def imported_by(*patterns):
    """The distributions, other than ours, that the files import anywhere."""
    modules = set()
    for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    modules -= {*sys.stdlib_module_names, "_typeshed", "invlib", "invtools", "tests"}
    distributions = packages_distributions()
    return names(distributions.get(module, [module])[0] for module in modules)


def test_what_the_package_imports_is_declared_and_no_more():
    imported, core = (
        imported_by("invlib/**/*.py", "invtools/**/*.py", "notebooks/*.py"),
        names(PROJECT["dependencies"]),
    )
    optional = names([*EXTRAS["lab"], *EXTRAS["dask"]])
    assert imported - core - optional == set()
    assert core - imported == set()


def test_what_the_tests_import_is_declared():
    assert imported_by("conftest.py", "tests/**/*.py") <= names([*PROJECT["dependencies"], *EXTRAS["test"]])


def test_every_dependency_has_a_lowest_version_for_ci_to_install():
    assert all(re.fullmatch(r"[\w-]+>=[\d.]+", requirement) for requirement in PROJECT["dependencies"])


def texts(path):
    """What nbval compares in a notebook: every output, but not a picture's bytes."""
    outputs = (output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", ()))
    return [{**output.get("data", output), "image/png": None} for output in outputs]


def test_the_wheel_reruns_a_released_folder_whatever_the_settings(tmp_path):
    """The one run of every notebook: from a wheel, inside an edited clone, with the released primer edited."""
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    clone = tmp_path / "clone"
    out = released_folder(clone / "replication")
    (clone / "invlib.py").write_text("raise ImportError('the clone')")
    with (out / "notebooks" / "primer.py").open("a", encoding="utf-8") as script:
        script.write("\n# %%\nimport invlib\nprint(invlib.__file__)\n")
    edited = (out / "notebooks" / "primer.py").read_bytes()

    variables = os.environ | odd_settings(clone) | {"MPLBACKEND": "none"}
    start = (
        f"import sys; sys.path.insert(0, {str(tmp_path / 'site')!r}); from invlib._cli import main; main()"
    )
    command = [sys.executable, "-P", "-c", start, "reproduce"]
    scoreboard = subprocess.check_output(command, cwd=clone, env=variables, encoding="utf-8")

    assert (out / "notebooks" / "primer.py").read_bytes() == edited
    assert texts(out / "notebooks" / "primer.ipynb")[-1]["text"].startswith(str(tmp_path / "site"))
    for key in (paper.key for paper in every()):
        script, notebook = Path("notebooks", f"{key}.py"), Path("notebooks", f"{key}.ipynb")
        assert (out / script).read_bytes() == (ROOT / script).read_bytes()
        assert texts(out / notebook) == texts(ROOT / notebook)
    for pattern in ("notebooks/*.*py*", "figures/*/*.png", "results/**/*.csv", "corrections/*.md"):
        made, committed = (
            {path.relative_to(top) for path in top.glob(pattern) if path.is_file()} for top in (out, ROOT)
        )
        assert made == committed
    assert Results.read(ROOT / "results").scoreboard() in scoreboard
