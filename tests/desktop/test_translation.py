import os
import subprocess
import sys
from string import Formatter

import extract_messages
import pytest
from qgis.PyQt.QtCore import QTranslator
from qgis_runner import ROOT

TRANSLATIONS = sorted((ROOT / "i18n").glob("*.ts"))
assert TRANSLATIONS


def placeholders(text):
    return {(name, form) for _, name, form, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("path", TRANSLATIONS, ids=lambda path: path.name)
def test_a_translation_is_complete_and_compiled(path):
    known, compiled = extract_messages.translations(path), QTranslator()
    assert known
    assert sorted(known) == extract_messages.messages(), "run make translations-extract"
    assert compiled.load(str(path.with_suffix(".qm")))
    for source, translation in known.items():
        assert translation and placeholders(translation) == placeholders(source), source
        assert compiled.translate("@default", source.encode()) == translation, (
            "run make translations-compile"
        )


def test_qgis_in_spanish_gets_spanish_labels_and_the_same_ids(python_environment):
    script = """
from qgis.core import QgsApplication, QgsSettings
application = QgsApplication([], False)
application.initQgis()
QgsSettings().setValue("locale/overrideFlag", True)
QgsSettings().setValue("locale/userLocale", "es_MX")
import mmt_fusion
plugin = mmt_fusion.classFactory(None)
plugin.initProcessing()
parameter = application.processingRegistry().algorithmById("mmt:fuse").parameterDefinition
print(parameter("CI").description(), parameter("METHOD").defaultValue(), flush=True)
"""
    environment = {
        **python_environment,
        "XDG_CONFIG_HOME": os.getcwd(),
        "QGIS_CUSTOM_CONFIG_PATH": os.getcwd(),
    }
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True
    )
    assert done.stdout == "Imagen de alta resolución, que aporta el detalle adaptive\n", done.stderr
