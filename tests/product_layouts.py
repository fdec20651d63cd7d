"""Small Landsat and Sentinel-2 products in the agencies' layouts."""

from pathlib import Path

import numpy as np
from helpers import LEFT, TOP, north_up, write
from osgeo import gdal


def mtl(path, groups, root="L1_METADATA_FILE"):
    lines = [f"GROUP = {root}"]
    for group, items in groups.items():
        lines += [
            f"  GROUP = {group}",
            *(f"    {key} = {value}" for key, value in items.items()),
            f"  END_GROUP = {group}",
        ]
    Path(path).write_text("\n".join([*lines, f"END_GROUP = {root}", "END", ""]))
    return path


def band_file(name, value, pixel=30, dtype=np.uint16, fill=0, **options):
    """240 m square, with fill in the first pixel."""
    values = np.full((240 // pixel,) * 2, value)
    values[0, 0] = fill
    write(name, values, options.get("transform", pixel), dtype=dtype)
    return f'"{name}"'


def flags(name, clear, row):
    """Clear but for `row`, which starts the third line."""
    values = np.full((8, 8), clear)
    values[2, : len(row)] = row
    write(name, values, dtype=np.uint16)
    return f'"{name}"'


def landsat7_before_2012():
    return mtl(
        "L71_MTL.txt",
        {
            "PRODUCT_METADATA": {
                "SPACECRAFT_ID": '"Landsat7"',
                "SENSOR_ID": '"ETM+"',
                "ACQUISITION_DATE": "2002-07-04",
                "BAND3_FILE_NAME": band_file("L71_B30.TIF", 128),
                "BAND61_FILE_NAME": band_file("L71_B61.TIF", 128, 60),
            },
            "MIN_MAX_RADIANCE": {
                "LMAX_BAND3": 152.9,
                "LMIN_BAND3": -5.0,
                "LMAX_BAND61": 17.04,
                "LMIN_BAND61": 0.0,
            },
            "MIN_MAX_PIXEL_VALUE": {
                "QCALMAX_BAND3": 255.0,
                "QCALMIN_BAND3": 1.0,
                "QCALMAX_BAND61": 255.0,
                "QCALMIN_BAND61": 1.0,
            },
            "PRODUCT_PARAMETERS": {"SUN_ELEVATION": 30.0},
        },
    )


def landsat8_level1(quality_key, clear, row, collection):
    pan = north_up(15, LEFT + 7.5, TOP - 7.5)
    return mtl(
        "LC08_scene_MTL.txt",
        {
            "PRODUCT_METADATA": {
                **({"COLLECTION_NUMBER": collection} if collection else {}),
                "SPACECRAFT_ID": '"LANDSAT_8"',
                "SENSOR_ID": '"OLI_TIRS"',
                "DATE_ACQUIRED": "2015-06-04",
                "SUN_ELEVATION": 30.0,
                "FILE_NAME_BAND_2": '"absent.TIF"',
                "FILE_NAME_BAND_4": band_file("LC08_scene_B4.TIF", 10000),
                "FILE_NAME_BAND_8": band_file("LC08_scene_B8.TIF", 12500, 15, transform=pan),
                "FILE_NAME_BAND_10": band_file("LC08_scene_B10.TIF", 30000),
                quality_key: flags("LC08_scene_QA.TIF", clear, row),
            },
            "LEVEL1_RADIOMETRIC_RESCALING": {
                **{
                    f"REFLECTANCE_{term}_BAND_{n}": v
                    for n in (4, 8)
                    for term, v in (("MULT", "2.0000E-05"), ("ADD", -0.1))
                },
                "RADIANCE_MULT_BAND_10": "3.3420E-04",
                "RADIANCE_ADD_BAND_10": 0.1,
                "K1_CONSTANT_BAND_10": 774.8853,
                "K2_CONSTANT_BAND_10": 1321.0789,
            },
        },
    )


def landsat9_level2():
    return mtl(
        "LC09_MTL.txt",
        {
            "PRODUCT_CONTENTS": {
                "PROCESSING_LEVEL": '"L2SP"',
                "COLLECTION_NUMBER": "02",
                "FILE_NAME_BAND_4": band_file("LC09_SR_B4.TIF", 10000),
                "FILE_NAME_BAND_ST_B10": band_file("LC09_ST_B10.TIF", 44000),
                "FILE_NAME_QUALITY_L1_PIXEL": flags("LC09_QA_PIXEL.TIF", 21824, [22280]),
            },
            "IMAGE_ATTRIBUTES": {
                "SPACECRAFT_ID": '"LANDSAT_9"',
                "SENSOR_ID": '"OLI_TIRS"',
                "DATE_ACQUIRED": "2024-01-10",
                "SUN_ELEVATION": 30.0,
            },
            "LEVEL2_SURFACE_REFLECTANCE_PARAMETERS": {
                "REFLECTANCE_MULT_BAND_4": "2.75e-05",
                "REFLECTANCE_ADD_BAND_4": -0.2,
            },
            "LEVEL2_SURFACE_TEMPERATURE_PARAMETERS": {
                "TEMPERATURE_MULT_BAND_ST_B10": 0.00341802,
                "TEMPERATURE_ADD_BAND_ST_B10": 149.0,
            },
            "LEVEL1_PROCESSING_RECORD": {
                "PROCESSING_LEVEL": '"L1TP"',
                "FILE_NAME_BAND_4": '"LC09_B4.TIF"',
                "FILE_NAME_BAND_8": '"LC09_B8.TIF"',
            },
            "LEVEL1_RADIOMETRIC_RESCALING": {
                "REFLECTANCE_MULT_BAND_4": "2.0E-05",
                "REFLECTANCE_ADD_BAND_4": -0.1,
            },
        },
        "LANDSAT_METADATA_FILE",
    )


def jpeg2000(path, values, pixel):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    gdal.Translate(
        str(path),
        write("raw.tif", values, pixel, dtype=np.uint16),
        creationOptions=["REVERSIBLE=YES", "QUALITY=100"],
    )


def sentinel2(level, offset):
    """Cloud covers the second 60 m pixel of the second row, in the mask that such a product has."""
    granule = Path("S2.SAFE/GRANULE/L_T33")
    for name, metres, value in (
        ("B02", 10, 1500),
        ("B08", 10, 4000),
        ("B8A", 20, 4200),
        ("B11", 20, 3000),
        ("B01", 60, 1300),
    ):
        values = np.full((240 // metres,) * 2, value)
        values[0, :2] = 0, 65535
        file = f"R{metres}m/T33_{name}_{metres}m.jp2" if level == "2A" else f"T33_{name}.jp2"
        jpeg2000(granule / "IMG_DATA" / file, values, metres)
    cloud = np.zeros((4, 4))
    cloud[1, 1] = 1
    if level == "2A":
        jpeg2000(granule / "IMG_DATA/R20m/T33_B02_20m.jp2", np.ones((12, 12)), 20)
        jpeg2000(
            granule / "IMG_DATA/R20m/T33_SCL_20m.jp2", np.kron(4 + 5 * cloud, np.ones((3, 3))), 20
        )
    elif offset:
        jpeg2000(granule / "QI_DATA/MSK_CLASSI_B00.jp2", [0 * cloud, cloud, 1 - cloud], 60)
    else:
        (granule / "QI_DATA").mkdir()
        ring = " ".join(
            f"{LEFT + 60 * x} {TOP - 60 * y}" for x, y in [(1, 1), (2, 1), (2, 2), (1, 2), (1, 1)]
        )
        (granule / "QI_DATA/MSK_CLOUDS_B00.gml").write_text(
            f'<Mask xmlns:g="gml"><g:Polygon><g:posList srsDimension="2">{ring}'
            "</g:posList></g:Polygon></Mask>"
        )
    prefix, tag = ("BOA_", "BOA_ADD_OFFSET") if level == "2A" else ("", "RADIO_ADD_OFFSET")
    offsets = "".join(f'<{tag} band_id="{i}">{offset}</{tag}>' for i in range(13) if offset)
    Path(f"S2.SAFE/MTD_MSIL{level}.xml").write_text(
        f'<?xml version="1.0" encoding="UTF-8"?><n1:Level-{level}_User_Product xmlns:n1="psd">'
        "<PRODUCT_START_TIME>2023-05-06T10:00:00Z</PRODUCT_START_TIME>"
        f"<{prefix}QUANTIFICATION_VALUE>10000</{prefix}QUANTIFICATION_VALUE>{offsets}"
        '<Spectral_Information bandId="11"><Wavelength>'
        "<CENTRAL>1610.4</CENTRAL></Wavelength></Spectral_Information>"
        f"</n1:Level-{level}_User_Product>"
    )
    return f"S2.SAFE/MTD_MSIL{level}.xml"
