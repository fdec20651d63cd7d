"""Files at addresses, against a server of our own."""

import json
import time
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, TOP, Log, assert_same, fuse, read, write, write_boxes
from mmt_fusion.mmt_plugin.addresses import for_gdal, without_secrets
from mmt_fusion.mmt_plugin.files.reading import remote
from mmt_fusion.mmt_plugin.files.reading.access import on_this_thread
from osgeo import gdal
from qgis_runner import qgis_process
from scene_forms import cloud_over
from serving import BASIC, PASSWORD, USER, serving

SIGNED = "?se=2027-01-01T00:00Z&sig=SECRET%2Bx"


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(remote, "WAITS", (0.01,) * 5)


def cog(path, values, pixel=30, block=32, **options):
    creation = [f"BLOCKSIZE={block}", "COMPRESS=DEFLATE", "OVERVIEWS=NONE"]
    gdal.Translate(
        path, write("plain.tif", values, pixel, **options), format="COG", creationOptions=creation
    )
    return path


@pytest.fixture
def pair(scene):
    return cog("ci.tif", scene.fine), cog("mi.tif", scene.coarse, 120)


def at(server, names, query=""):
    return [f"{server.url}/{name}{query}" for name in names]


@pytest.mark.parametrize(("fault", "every"), [("503", 0), ("503", 2), ("429", 3), ("drop", 5)])
def test_the_result_is_the_local_one_through_passing_faults(scene, pair, fault, every):
    with serving(".", fault, every) as server:
        assert_same(fuse(*at(server, pair)), scene.fused, 0)
        assert {path for path, _ in server.requests()} == {"/ci.tif", "/mi.tif"}


def test_each_block_is_sent_once_and_only_within_the_extent(scene):
    rng = np.random.default_rng(0)
    fine = np.tile(scene.fine[:2, :, :96], (16, 16)) * 64 + rng.integers(0, 64, (2, 1536, 1536))
    files = (
        cog("ci.tif", fine, block=256, dtype=np.uint16),
        cog("mi.tif", np.tile(scene.coarse[..., :24], (32, 32)), 120, 256),
    )
    extent = f"{LEFT + 9000},{LEFT + 13000},{TOP - 13000},{TOP - 9000}"
    size = sum(Path(file).stat().st_size for file in files)
    with serving(".") as server:
        assert_same(fuse(*at(server, files), extent=extent), fuse(*files, extent=extent), 0)
        assert server.sent() < 0.1 * size
    with serving(".") as server:
        fuse(*at(server, files), memory=8, tile_size=500)
        assert server.sent() < 1.05 * size


@pytest.mark.parametrize(
    ("status", "message"),
    [
        ("403", "refuses access to “ci.tif” .HTTP 403"),
        ("409", "refuses access to “ci.tif” .HTTP 409.*sign the address"),
        ("429", "too many requests"),
        ("404", "does not have “ci.tif”"),
        ("500", "HTTP 500.*try again later"),
    ],
)
def test_a_lasting_fault_says_what_it_is(pair, status, message):
    with serving(".", status, 1) as server, pytest.raises(mmt.InputError, match=message) as raised:
        fuse(*at(server, pair, SIGNED))
    assert "SECRET" not in str(raised.value) and "damaged" not in str(raised.value)


def test_a_cancel_does_not_wait_for_the_server(pair):
    class Impatient(Log):
        def cancelled(self):
            return "/ci.tif" not in str(server.requests()) and time.monotonic() > start + 0.3

    with serving(".", delay=600) as server, pytest.raises(mmt.Cancelled):
        start = time.monotonic()
        fuse(*at(server, pair), feedback=Impatient())


def test_a_signature_is_kept_nowhere(scene, pair):
    log = Log()
    write_boxes("mask.gpkg", [("cloud", 8, 24, 8, 24)])
    with serving(".") as server:
        ci, mi, mask = at(server, [*pair, "mask.gpkg"], SIGNED)
        result = fuse(ci, mi, mask=mask, report="report.html", feedback=log)
    assert_same(result, read(mmt.fuse(*pair, "local.tif", mask="mask.gpkg")["OUTPUT"]), 0)
    kept = log.text + Path("report.html").read_text() + gdal.Info("fused.tif")
    assert "SECRET" not in kept and "sig=" not in kept


@pytest.mark.parametrize(
    ("given", "name", "shown"),
    [
        ("gs://bucket/a.tif", "/vsigs/bucket/a.tif", "/vsigs/bucket/a.tif"),
        ("az://box/a.tif", "/vsiaz/box/a.tif", "/vsiaz/box/a.tif"),
        (
            "https://me:pw@host.invalid/a.tif?k=1",
            "/vsicurl/https://me:pw@host.invalid/a.tif?k=1",
            "/vsicurl/https://host.invalid/a.tif",
        ),
        (
            "/vsicurl?max_retry=1&url=https%3A%2F%2Fhost.invalid%2Fa.tif%3Fk%3D1",
            "",
            "/vsicurl/https://host.invalid/a.tif",
        ),
    ],
)
def test_names(given, name, shown):
    assert for_gdal(given) == (name or given) and without_secrets(name or given) == shown


def test_a_bucket_with_the_users_own_credentials(scene, pair, monkeypatch):
    with serving(".") as server:
        settings = {
            "S3_ENDPOINT": server.host,
            "HTTPS": "NO",
            "VIRTUAL_HOSTING": "FALSE",
            "REGION": "none",
        }
        for key, value in {**settings, "ACCESS_KEY_ID": "made", "SECRET_ACCESS_KEY": "up"}.items():
            monkeypatch.setenv(f"AWS_{key}", value)
        with pytest.raises(mmt.InputError, match="HTTP 403.*AWS_REQUEST_PAYER"):
            fuse(scene.ci, "s3://~payer/mi.tif")
        monkeypatch.setenv("AWS_REQUEST_PAYER", "requester")
        assert_same(fuse(scene.ci, "s3://~payer/mi.tif"), scene.fused, 0)


def landsat_item(scene, link):
    name, assets = "LC09_L2SP_190028_20230524_20230601_02_T1", {}
    layers = {
        "red": ("SR_B4", (scene.fine[2] / 400 + 0.2) / 2.75e-5),
        "nir08": ("SR_B5", (scene.fine[3] / 400 + 0.2) / 2.75e-5),
        "lwir11": ("ST_B10", (np.kron(scene.coarse, np.ones((4, 4))) - 149) / 0.00341802),
        "qa_pixel": ("QA_PIXEL", np.where(cloud_over(), 22280, 21824)),
        "emis": ("ST_EMIS", scene.fine[0]),
    }
    Path("scene").mkdir(exist_ok=True)
    for key, (layer, values) in layers.items():
        assets[key] = {"href": link + cog(f"scene/{name}_{layer}.TIF", values, dtype=np.uint16)}
    facts = {"platform": "landsat-9", "datetime": "2023-05-24T09:45:00Z"}
    Path("item.json").write_text(
        json.dumps({"stac_version": "1.1.0", "id": name, "properties": facts, "assets": assets})
    )


def test_a_stac_item_reads_only_the_assets_that_it_needs(scene):
    landsat_item(scene, "./")
    mmt.sharpenproduct("scene", "local.tif")
    with serving(".") as server:
        mmt.importproduct(f"{server.url}/item.json{SIGNED}", output_mi="mi.tif")
        assert {path[-9:] for path, _ in server.requests()} == {
            "item.json",
            "T_B10.TIF",
            "PIXEL.TIF",
        }
        mmt.sharpenproduct(f"{server.url}/item.json", "remote.tif")
    assert_same(read("remote.tif"), read("local.tif"), 0)


def test_a_local_items_remote_assets_are_read_only_on_request(scene):
    with serving(".") as server:
        landsat_item(scene, f"{server.url}/")
        with pytest.raises(
            mmt.InputError, match=f"FETCH_ASSETS on to read them from {server.host}"
        ):
            mmt.importproduct("item.json", output_mi="mi.tif")
        assert not server.requests()
        log = Log()
        mmt.importproduct("item.json", output_mi="mi.tif", fetch_assets=True, feedback=log)
    assert f"read from {server.host}" in log.text


def test_a_remote_item_never_leads_to_a_local_file(scene):
    with serving(".") as server:
        landsat_item(scene, f"{Path.cwd().as_uri()}/")
        with pytest.raises(mmt.InputError, match="links to a local file"):
            mmt.importproduct(f"{server.url}/item.json", output_mi="mi.tif")
        landsat_item(scene, f"{Path.cwd()}/")
        with pytest.raises(mmt.InputError, match="does not have"):
            mmt.importproduct(f"{server.url}/item.json", output_mi="mi.tif")
        landsat_item(scene, "./")
        gdal.Translate(str(next(Path("scene").glob("*B10.TIF"))), scene.mi, format="VRT")
        with pytest.raises(mmt.InputError, match="B10.TIF” cannot be read"):
            mmt.importproduct(f"{server.url}/item.json", output_mi="mi.tif")


def test_addresses_in_qgis(scene, pair, profile):
    with serving(".") as server:
        ci, mi = at(server, pair)
        done = qgis_process(
            ["run", "mmt:fuse", "--", f"CI={ci}", f"MI={mi}", f"OUTPUT={Path.cwd()}/out.tif"],
            profile,
        )
        assert done.returncode == 0, done.stderr
        assert server.sent() < 1.5 * sum(Path(file).stat().st_size for file in pair)
    assert_same(read("out.tif"), scene.fused)


def test_gdals_options_before_an_address(scene, pair):
    landsat_item(scene, "./")
    with serving(".") as server:
        ci, mi, item = (
            f"/vsicurl?max_retry=3&url={own}" for own in at(server, [*pair, "item.json"])
        )
        assert_same(fuse(ci, mi), scene.fused, 0)
        assert_same(fuse(*at(server, pair, "?a=1&url=https://host.invalid")), scene.fused, 0)
        mmt.importproduct(item, output_mi="remote.tif")
    mmt.importproduct("item.json", output_mi="local.tif")
    assert_same(read("remote.tif"), read("local.tif"), 0)


def test_a_log_in_by_redirects_and_a_cookie(scene, pair, monkeypatch):
    monkeypatch.setenv("GDAL_HTTP_USERPWD", f"{USER}:{PASSWORD}")
    with serving(".") as server:
        assert_same(fuse(scene.ci, f"{server.url}/~cookie/mi.tif"), scene.fused, 0)


def test_a_reply_that_states_no_length(scene, pair):
    landsat_item(scene, "./")
    write_boxes("mask.gpkg", [("cloud", 8, 24, 8, 24)])
    with serving(".") as server:
        masked = fuse(*pair, mask=f"{server.url}/~chunked/mask.gpkg")
        mmt.importproduct(f"{server.url}/~chunked/item.json", output_mi="remote.tif")
    assert_same(masked, fuse(*pair, mask="mask.gpkg"), 0)
    mmt.importproduct("item.json", output_mi="local.tif")
    assert_same(read("remote.tif"), read("local.tif"), 0)


@pytest.mark.parametrize("manner", ["portal", "loop"])
def test_a_sign_in_page_is_not_blamed_on_the_connection(scene, manner, monkeypatch):
    monkeypatch.setattr(remote, "_sleep", lambda _: pytest.fail("it tries again"))
    with serving(".") as server:
        with pytest.raises(mmt.InputError, match="a log-in, not to “mi.tif”"):
            fuse(scene.ci, f"{server.url}/~{manner}/mi.tif")
        with pytest.raises(mmt.InputError, match="a log-in, not to “item.json”"):
            mmt.importproduct(f"{server.url}/~{manner}/item.json", output_mi="mi.tif")


def test_a_busy_server_gets_the_time_that_it_asks_for(scene, pair):
    with serving(".") as server:
        assert_same(fuse(scene.ci, f"{server.url}/~busy1/mi.tif"), scene.fused, 0)
        with pytest.raises(mmt.InputError, match="too many requests"):
            fuse(scene.ci, f"{server.url}/~busy3600/mi.tif")
        assert sum("3600" in path for path, _ in server.requests()) < 10


def test_credentials_of_the_calling_thread_hold_for_its_run_alone(scene, pair):
    with serving(".") as server:
        files = at(server, [f"~private/{name}" for name in pair])
        with on_this_thread({"GDAL_HTTP_HEADERS": f"Authorization: {BASIC}"}):
            assert_same(fuse(*files, threads=2, tile_size=64), scene.fused)
        with pytest.raises(mmt.InputError, match="HTTP 401"):
            fuse(*files)
