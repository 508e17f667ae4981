import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import yaml

from invlib.papers import every

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIRED = {
    *PROJECT["dependencies"],
    *(r for extra in PROJECT["optional-dependencies"].values() for r in extra),
}


def test_conda_environment_is_in_step():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    assert {*conda, *pip["pip"]} == REQUIRED | {
        f"python{PROJECT['requires-python']}",
        "jupyter",
        "pip",
        "-e .",
    }


def test_every_requirement_is_pinned():
    pinned = re.findall(r"^([\w-]+)==", (ROOT / "requirements.txt").read_text(encoding="utf-8"), re.MULTILINE)
    assert {re.split("[<>=]", requirement)[0] for requirement in REQUIRED} <= set(pinned)


def test_citation_file_cites_every_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert [entry["title"].lower() for entry in citation["references"]] == [
        paper.title.lower() for paper in every()
    ]
    assert citation["version"] == PROJECT["version"]


def test_the_wheel_reproduces_in_an_empty_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    (tmp_path / "empty").mkdir()
    options = {
        "cwd": tmp_path / "empty",
        "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        "text": True,
    }
    where = "from invlib._base.environment import NOTEBOOKS; print(NOTEBOOKS)"
    assert str(tmp_path) in subprocess.check_output([sys.executable, "-c", where], **options)

    scoreboard = subprocess.check_output([sys.executable, "-m", "invlib", "reproduce"], **options)
    assert scoreboard in (ROOT / "README.md").read_text(encoding="utf-8")
    for folder, pattern in (("notebooks", "*.*py*"), ("figures", "*/*.png"), ("results", "**/*.csv")):
        made, committed = (
            {path.relative_to(top) for path in top.glob(f"{folder}/{pattern}") if path.is_file()}
            for top in (tmp_path / "empty" / "replication", ROOT)
        )
        assert made == committed
