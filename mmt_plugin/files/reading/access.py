"""GDAL's settings for one thread, carried from a run's caller to the threads that read for it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from osgeo import gdal

from ...addresses import web_address
from ...image.scope import cached

NO_PROXY = "MMT_NO_PROXY"  # the starts of addresses, one a line
# Only a newer GDAL can list what is set.
KNOWN = {
    "GDAL_HTTP_": "AUTH BEARER COOKIE COOKIEFILE COOKIEJAR CONNECTTIMEOUT HEADERS HEADER_FILE "
    "LOW_SPEED_LIMIT LOW_SPEED_TIME MAX_RETRY NETRC PROXY PROXYUSERPWD RETRY_DELAY TIMEOUT "
    "UNSAFESSL USERAGENT USERPWD VERSION",
    "GDAL_": "CURL_CA_BUNDLE DISABLE_READDIR_ON_OPEN HTTPS_PROXY PROXY_AUTH",
    "AWS_": "ACCESS_KEY_ID CONFIG_FILE DEFAULT_PROFILE DEFAULT_REGION HTTPS NO_SIGN_REQUEST "
    "PROFILE REGION REQUEST_PAYER ROLE_ARN S3_ENDPOINT SECRET_ACCESS_KEY SESSION_TOKEN "
    "VIRTUAL_HOSTING WEB_IDENTITY_TOKEN_FILE",
    "AZURE_": "NO_SIGN_REQUEST SAS STORAGE_ACCESS_KEY STORAGE_ACCESS_TOKEN STORAGE_ACCOUNT "
    "STORAGE_CONNECTION_STRING STORAGE_SAS_TOKEN",
    "GS_": "ACCESS_KEY_ID NO_SIGN_REQUEST OAUTH2_CLIENT_EMAIL OAUTH2_CLIENT_ID "
    "OAUTH2_CLIENT_SECRET OAUTH2_PRIVATE_KEY OAUTH2_PRIVATE_KEY_FILE OAUTH2_REFRESH_TOKEN "
    "SECRET_ACCESS_KEY USER_PROJECT",
    "OSS_": "ACCESS_KEY_ID ENDPOINT SECRET_ACCESS_KEY",
    "SWIFT_": "AUTH_TOKEN AUTH_V1_URL KEY STORAGE_URL USER",
    "CPL_": "AWS_CREDENTIALS_FILE GS_CREDENTIALS_FILE VSIL_CURL_USE_HEAD",
    "": f"CURL_CA_BUNDLE GOOGLE_APPLICATION_CREDENTIALS SSL_CERT_FILE {NO_PROXY}",
}


def callers_settings() -> dict[str, str]:
    """Those of the thread that asks first in a run."""

    def of_this_thread() -> dict[str, str]:
        keys = [start + end for start, ends in KNOWN.items() for end in ends.split()]
        keys += getattr(gdal, "GetConfigOptions", dict)()
        found = {key: gdal.GetThreadLocalConfigOption(key, None) for key in keys}
        return {key: value for key, value in found.items() if value is not None}

    return cached(callers_settings, of_this_thread)


def settings_for(name: str) -> dict[str, str]:
    settings = callers_settings()
    if web_address(name).startswith(tuple(settings.get(NO_PROXY, "").split())):
        return {**settings, "GDAL_HTTP_PROXY": ""}
    return settings


@contextmanager
def on_this_thread(settings: Mapping[str, str]) -> Iterator[None]:
    before = {key: gdal.GetThreadLocalConfigOption(key, None) for key in settings}
    try:
        for key, value in settings.items():
            gdal.SetThreadLocalConfigOption(key, value)
        yield
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)
