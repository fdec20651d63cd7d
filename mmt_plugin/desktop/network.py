"""QGIS's proxy and log-ins, in the forms that GDAL takes."""

from __future__ import annotations

import re
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from osgeo import gdal
from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtNetwork import QNetworkProxy

from ..addresses import for_gdal, is_remote
from ..errors import InputError
from ..files.reading.access import NO_PROXY, on_this_thread
from ..i18n import tr
from ..inputs import Layer

AUTHCFG = re.compile(r" authcfg='?(\w+)'?")
EXTRA = re.compile(r"\|(option|credential):([^=|]*)=?([^|]*)")


def through_proxy() -> AbstractContextManager[None]:
    """QGIS itself hands its proxy to GDAL only when it makes a layer."""
    if not QgsSettings().value("proxy/proxyEnabled", False, bool):
        return on_this_thread({})
    manager = QgsNetworkAccessManager.instance()
    settings = {NO_PROXY: "\n".join(manager.noProxyList())}
    proxy = next(iter(manager.proxyFactory().queryProxy()), QNetworkProxy())
    if proxy.hostName() and not gdal.GetConfigOption("GDAL_HTTP_PROXY"):
        scheme = "socks5h://" if proxy.type() == QNetworkProxy.ProxyType.Socks5Proxy else ""
        port = f":{proxy.port()}" if proxy.port() else ""
        settings["GDAL_HTTP_PROXY"] = scheme + proxy.hostName() + port
        if proxy.user():
            settings["GDAL_HTTP_PROXYUSERPWD"] = _pair(proxy.user(), proxy.password())
    return on_this_thread(settings)


def logged_in(value: Any) -> Any:
    """A parameter's value, with what only QGIS understands taken out of its addresses."""
    if isinstance(value, list):
        return [logged_in(own) for own in value]
    if isinstance(value, Layer) and is_remote(value.source):
        return replace(value, source=_address(value.source))
    if isinstance(value, str) and is_remote(value):
        # One line may list several, and a log-in belongs to one of them.
        return ";".join(map(_address, value.split(";")))
    return value


def _address(source: str) -> str:
    bare = AUTHCFG.sub("", source)
    name = EXTRA.sub("", bare)
    bucket = re.search(r"/vsi(s3|gs|az|adls|oss|swift)\w*/[^/]+/", for_gdal(name))
    for kind, key, value in EXTRA.findall(bare):
        if kind == "credential" and bucket and hasattr(gdal, "SetPathSpecificOption"):
            gdal.SetPathSpecificOption(bucket[0], key, value)  # as QGIS does for such a layer
    if not (found := AUTHCFG.search(source)):
        return name
    manager, config = QgsApplication.authManager(), QgsAuthMethodConfig()
    if manager.configAuthMethodKey(found[1]) == "Basic":
        # QGIS's own form leaves a password's / and @ as they are, which would change the host.
        manager.loadAuthenticationConfig(found[1], config, True)
        if config.isValid():
            pair = _pair(config.config("username"), config.config("password"))
            return name.replace("://", f"://{pair}@", 1)
    elif found[1] in manager.configIds():
        done, names = manager.updateDataSourceUriItems([for_gdal(name)], found[1], "gdal")
        if done:
            return str(names[0])
    raise InputError(
        tr(
            "QGIS cannot give the log-in “{id}” for “{layer}”. Check it under Settings > Options "
            "> Authentication, and enter the master password."
        ).format(id=found[1], layer=Layer(name).label)
    )


def _pair(user: str, password: str) -> str:
    return f"{quote(user, safe='')}:{quote(password, safe='')}"
