"""The command line, the package, and the rules that the layout keeps."""

import ast
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import mmt_fusion
import package
import pytest
from helpers import assert_same, fuse, read, write
from mmt_fusion.mmt_plugin.cli import main
from mmt_fusion.mmt_plugin.tools.catalogue import JOBS
from qgis_runner import ROOT, private_profile, qgis_process


def test_the_command_mirrors_the_algorithm(scene, capsys):
    ci = [write("a.tif", scene.fine[:2]), write("b.tif", scene.fine[2:])]
    options = ["--method", "constrained", "--clean", "--shift", "-0.1,0.2", "--nodata", "-3.4e38"]
    assert (
        main(["fuse", "--ci", *ci, "--mi", scene.mi, "--output", "out.tif", "--json", *options])
        == 0
    )
    assert json.loads(capsys.readouterr().out)["SHIFT_EAST"] == -0.1
    assert_same(
        read("out.tif"),
        fuse(scene.ci, scene.mi, method="constrained", clean=True, shift=(-0.1, 0.2)),
    )
    assert main(["fuse", "--ci", scene.mi, "--mi", scene.ci, "--output", "out.tif"]) == 1
    assert "seem swapped" in capsys.readouterr().err


@pytest.mark.parametrize("job", JOBS)
def test_every_job_has_a_command_and_a_function(job, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([job, "--help"])
    shown = capsys.readouterr().out
    assert all(
        option.flag in shown and option.id.lower() in getattr(mmt_fusion, job).__doc__
        for option in JOBS[job].options
    )


def test_the_zip_fuses_in_a_clean_profile_without_optional_packages(scene, tmp_path):
    with zipfile.ZipFile(package.build(tmp_path)) as archive:
        assert not [name for name in archive.namelist() if re.search("tests/|pyc$", name)]
        archive.extractall("profile/profiles/default/python/plugins")
    for name in ("sklearn", "matplotlib", "distributed", "threadpoolctl"):
        Path(f"profile/profiles/default/python/{name}.py").write_text("raise ImportError('absent')")
    profile = private_profile(tmp_path / "profile", tmp_path / "none")
    arguments = [
        "run",
        "mmt:fuse",
        "--",
        f"CI={scene.ci}",
        f"MI={scene.mi}",
        f"OUTPUT={tmp_path}/out.tif",
    ]
    assert qgis_process(arguments, profile).returncode == 0
    assert_same(read("out.tif"), scene.fused)
    assert (
        "pip install scikit-learn"
        in qgis_process([*arguments, "CLASSIFIER=kmeans"], profile).stderr
    )


def test_declaring_the_jobs_imports_nothing_heavy(python_environment):
    script = "import sys, mmt_fusion; mmt_fusion.fuse\n"
    script += "print({'numpy', 'scipy', 'osgeo'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", script], env=python_environment, text=True)
        == "set()\n"
    )


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (node.module or "").split(".")


@pytest.mark.parametrize(
    "files, forbidden",
    [
        ("core/*.py", {"osgeo", "qgis", "files", "products", "tools", "pathlib"}),
        ("files/**/*.py", {"qgis", "products", "tools"}),
        ("products/*.py", {"qgis", "tools"}),
        ("tools/**/*.py", {"qgis", "osgeo", "cli", "plugin", "provider"}),
        ("cli.py", {"qgis"}),
        (
            "**/*.py",
            {"algorithms", "mmt_fusion", "pickle", "subprocess", "multiprocessing", "PyQt5"},
        ),
    ],
)
def test_imports_run_one_way(files, forbidden):
    paths = list((ROOT / "mmt_plugin").glob(files))
    assert paths
    assert not {(path.name, name) for path in paths for name in imports(path) if name in forbidden}


def test_the_wheel_lists_every_package_and_the_plugins_version():
    project = (ROOT / "pyproject.toml").read_text()
    folders = [
        path.parent
        for top in ("algorithms", "mmt_plugin")
        for path in (ROOT / top).rglob("__init__.py")
    ]
    assert all(
        f'"mmt_fusion.{".".join(folder.relative_to(ROOT).parts)}"' in project for folder in folders
    )
    assert f'version = "{mmt_fusion.__version__}"' in project


def test_the_reference_page_is_current():
    import make_reference

    assert make_reference.PAGE.read_text(encoding="utf-8") == make_reference.reference(), (
        "run make docs"
    )
