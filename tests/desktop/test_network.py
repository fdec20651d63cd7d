"""QGIS's proxy and log-ins, against a server of our own."""

import subprocess
import sys
from pathlib import Path

from helpers import assert_same, read
from osgeo import gdal
from serving import PASSWORD, USER, serving

# A process of its own, since QGIS never takes back a proxy or a master password.
START = """
import os, sys
from qgis.core import *
ci, url, user, password = sys.argv[1:]
app = QgsApplication([], False)
app.initQgis()
import mmt_fusion
plugin = mmt_fusion.classFactory(None)
plugin.initProcessing()

def fuse(mi, name):
    algorithm = app.processingRegistry().createAlgorithmById("mmt:fuse")
    given = dict(CI=[ci], MI=[mi], OUTPUT=os.path.abspath(name + ".tif"), REPORT=name + ".html")
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    print(algorithm.checkParameterValues(given, context), flush=True)
    algorithm.run(given, context, feedback)
    print(feedback.textLog(), flush=True)
"""
PROXY = """
host, port = url.removeprefix("http://").split(":")
own = dict(Enabled=True, Host=host, Port=port, Type="HttpProxy", User=user, Password=password)
for key, value in own.items():
    QgsSettings().setValue("proxy/proxy" + key, value)
QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
fuse(url + "/~proxied/served.tif", "first")
QgsSettings().setValue("proxy/noProxyUrls", [url])
QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
fuse(url + "/~direct/served.tif", "second")
"""
LOG_IN = """
manager = app.authManager()
manager.setMasterPassword("made up", True)
config, plain = QgsAuthMethodConfig("Basic"), QgsAuthMethodConfig("Basic")
# QGIS itself opens no layer whose password has a slash.
for own, word in ((config, password), (plain, "SECRET")):
    own.setName("test")
    own.setConfigMap({"username": user, "password": word})
    manager.storeAuthenticationConfig(own)
fuse(f"{url}/~private/served.tif|credential:KEY=SECRET authcfg='{config.id()}'", "first")
fuse(QgsRasterLayer(f"/vsicurl/{url}/served.tif authcfg='{plain.id()}'", "coarse"), "second")
fuse(f"{url}/served.tif authcfg='unknown'", "third")
"""


def in_qgis(script, scene, environment):
    """What it prints. Both results are right, and hold no password."""
    gdal.Translate("served.tif", scene.mi)
    home = dict.fromkeys(
        ("QGIS_CUSTOM_CONFIG_PATH", "QGIS_AUTH_DB_DIR_PATH", "XDG_CONFIG_HOME"), str(Path.cwd())
    )
    with serving(".") as server:
        words = ["-c", f"{START}{script}os._exit(0)", scene.ci, server.url, USER, PASSWORD]
        done = subprocess.run(
            [sys.executable, *words], env={**environment, **home}, capture_output=True, text=True
        )
    said = done.stdout + done.stderr
    for name in ("first", "second"):
        assert Path(f"{name}.tif").exists(), said
        assert_same(read(f"{name}.tif"), scene.fused)
        assert "SECRET" not in said + gdal.Info(f"{name}.tif") + Path(f"{name}.html").read_text()
    return said


def test_the_proxy_and_its_exceptions_hold_in_an_empty_project(scene, python_environment):
    in_qgis(PROXY, scene, python_environment)


def test_a_log_in_of_the_authentication_manager(scene, python_environment):
    assert "cannot give the log-in “unknown”" in in_qgis(LOG_IN, scene, python_environment)
