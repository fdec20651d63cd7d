"""The command line, the package, and the rules that the layout keeps."""

import json
import re
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path

import mmt_fusion
import package
import pytest
from helpers import assert_same, fuse, read, write
from mmt_fusion.mmt_plugin.cli import main
from mmt_fusion.mmt_plugin.runtime.option import OUTPUT_KINDS, Kind, Option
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


def test_the_wheel_lists_every_package():
    project = (ROOT / "pyproject.toml").read_text()
    folders = [
        path.parent
        for top in ("algorithms", "mmt_plugin")
        for path in (ROOT / top).rglob("__init__.py")
    ]
    assert len(folders) > 30
    assert all(
        f'"mmt_fusion.{".".join(folder.relative_to(ROOT).parts)}"' in project for folder in folders
    )


def test_the_reference_page_is_current():
    import make_reference

    assert make_reference.PAGE.read_text(encoding="utf-8") == make_reference.reference(), (
        "run make docs"
    )


def test_no_folder_is_crowded():
    folders = Counter(path.parent for path in (ROOT / "mmt_plugin").rglob("*.py"))
    assert len(folders) > 30
    assert not {folder.name: count for folder, count in folders.items() if count > 16}


VALUE_TYPES = {
    Kind.RASTERS: "list[Layer]",
    Kind.FILES: "list[Layer]",
    Kind.RASTER: "Layer",
    Kind.MASK: "Layer | Shapes",
    Kind.POLYGONS: "Layer | Shapes",
    Kind.POINTS: "Layer | Shapes",
    Kind.INTEGER: "int",
    Kind.NUMBER: "float",
    Kind.NUMBERS: "list[float]",
    Kind.BANDS: "list[int]",
    Kind.CHOICES: "list[str]",
    Kind.FLAG: "bool",
    Kind.EXTENT: "Extent",
    **dict.fromkeys((Kind.FIELD, Kind.CHOICE, Kind.TEXT), "str"),
    **dict.fromkeys((Kind.FILE, *OUTPUT_KINDS), "Path"),
}


def test_every_option_is_annotated_with_the_type_that_it_parses_to():
    modules = [module for name, module in sys.modules.items() if name.startswith("mmt_fusion.")]
    declared = [
        (getattr(module, name), annotation)
        for module in modules
        for name, annotation in getattr(module, "__annotations__", {}).items()
        if isinstance(getattr(module, name), Option)
    ]
    assert len(declared) > 60
    for option, annotation in declared:
        kind = "list[int]" if option.whole else VALUE_TYPES[option.kind]
        optional = option.default is None and not option.required
        assert annotation == (f"Option[{kind} | None]" if optional else f"Option[{kind}]"), (
            option.id
        )


def test_every_help_button_opens_a_page_of_the_zip(tmp_path):
    # With no site packages, and no way to import the checkout by name.
    command = [sys.executable, "-ES", ROOT / "scripts/package.py", "--into", tmp_path]
    with zipfile.ZipFile(subprocess.check_output(command, text=True).strip()) as archive:
        archive.extractall("plugins")
    profile = private_profile(tmp_path / "profile", tmp_path / "plugins")
    listed = json.loads(qgis_process(["list", "--json"], profile).stdout)["providers"]["mmt"]
    assert len(listed["algorithms"]) > len(JOBS)
    folder = tmp_path / "plugins/mmt_fusion/help"
    for algorithm in listed["algorithms"].values():
        assert algorithm["help_url"] in {page.as_uri() for page in folder.glob("*.html")}
    for page in folder.glob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert not re.search(r"`|\*\*|\]\(|\|-", re.sub(r"(?s)<(pre|code)>.*?</\1>", "", text)), (
            page.name
        )
        for link in re.findall(r'(?:href|src)="([^"]+)', text):
            name, _, anchor = link.partition("#")
            target = folder / (name or page.name)
            assert target.exists(), (page.name, link)
            assert not anchor or f'id="{anchor}"' in target.read_text("utf-8"), (page.name, link)
