"""Small VIIRS, EnMAP, EMIT and PRISMA products, in the layouts of their agencies."""

from pathlib import Path

import h5py
import numpy as np
from helpers import CRS, LEFT, TOP, reference, write
from osgeo import gdal, osr

SINUSOIDAL = "+proj=sinu +R=6371007.181 +units=m +no_defs"
ENMAP = "ENMAP01-____L2A-DT0000001867_20220724T104526Z_008_V010302_20230628T165614Z"


def viirs(name, grids):
    """`grids` has, for each name, its layers as (stored values, attributes). They span 3360 m."""
    structure = ""
    with h5py.File(name, "w") as file:
        file.attrs.update(ShortName=np.bytes_(name.split(".")[0]), LocalGranuleID=np.bytes_(name))
        for grid, layers in grids.items():
            for layer, (values, attributes) in layers.items():
                stored = file.create_dataset(
                    f"HDFEOS/GRIDS/{grid}/Data Fields/{layer}", data=values
                )
                stored.attrs.update(attributes)
            structure += (
                f'\tGROUP=GRID_1\n\t\tGridName="{grid}"\n'
                f"\t\tXDim={values.shape[1]}\n\t\tYDim={values.shape[0]}\n"
                f"\t\tUpperLeftPointMtrs=({LEFT},{TOP})\n"
                f"\t\tLowerRightMtrs=({LEFT + 3360},{TOP - 2880})\n"
                "\t\tProjection=HE5_GCTP_SNSOID\n\t\tProjParams=(6371007.181000,0,0,0,0,0,0,0,0,0,0,0,0)\n"
                "\t\tSphereCode=-1\n\t\tGridOrigin=HE5_HDFE_GD_UL\n\tEND_GROUP=GRID_1\n"
            )
        file["HDFEOS INFORMATION/StructMetadata.0"] = np.bytes_(
            f"GROUP=GridStructure\n{structure}END_GROUP=GridStructure\nEND\n"
        )
    return name


def enmap(stored, wavelengths, cloud, transform=120, crs=CRS, driver="GTiff"):
    bands = "".join(
        f'<bandID number="{number}"><wavelengthCenterOfBand>{centre}</wavelengthCenterOfBand>'
        f"<FWHMOfBand>{width}</FWHMOfBand><GainOfBand>0.0001</GainOfBand><OffsetOfBand>0</OffsetOfBand></bandID>\n"
        for number, (centre, width) in enumerate(wavelengths, 1)
    )
    Path("enmap").mkdir()
    Path(f"enmap/{ENMAP}-METADATA.XML").write_text(
        "<level_X>\n<base><startTime>2022-07-24T10:45:26Z</startTime><level>L2A</level></base>\n"
        f"<specific><backgroundValue>-32768</backgroundValue>\n<bandCharacterisation>\n{bands}</bandCharacterisation></specific>\n</level_X>\n"
    )
    cube = f"enmap/{ENMAP}-SPECTRAL_IMAGE." + ("TIF" if driver == "GTiff" else "BSQ")
    gdal.Translate(cube, write("cube.tif", stored, transform, crs, dtype=np.int16), format=driver)
    write(f"enmap/{ENMAP}-QL_QUALITY_CLOUD.TIF", cloud, transform, crs, dtype=np.uint8)
    return cube


def degrees(shape, pixel):
    rows, columns = np.indices(shape) + 0.5
    points = np.column_stack([LEFT + pixel * columns.ravel(), TOP - pixel * rows.ravel()])
    to_degrees = osr.CoordinateTransformation(reference(CRS), reference("EPSG:4326"))
    return np.array(to_degrees.TransformPoints(points.tolist())).T[:2].reshape(2, *shape)


def emit(values, wavelengths, good, cloud, masks=None):
    """`masks` are by name; without them, the cloud is in version 1's unnamed bands."""

    def create(kind, variable, cube):
        name = f"EMIT_L2A_{kind}_001_20241006T165148_2428011_003.nc"
        file = gdal.GetDriverByName("netCDF").CreateMultiDimensional(name)
        root, cube = file.GetRootGroup(), np.moveaxis(cube, 0, -1)
        sizes = zip(("downtrack", "crosstrack", "bands"), cube.shape)
        dimensions = [root.CreateDimension(axis, None, None, size) for axis, size in sizes]

        def put(group, label, own, data, kind=gdal.GDT_Float32):
            array = group.CreateMDArray(label, own, gdal.ExtendedDataType.Create(kind))
            array.SetNoDataValueDouble(-9999)
            array.Write(np.ascontiguousarray(data, float))

        put(root, variable, dimensions, cube)
        location = root.CreateGroup("location")
        for label, data in zip(("lon", "lat"), degrees(cube.shape[:2], 120)):
            put(location, label, dimensions[:2], data, gdal.GDT_Float64)
        if kind == "RFL":
            bands = root.CreateGroup("sensor_band_parameters")
            for label, data in zip(
                ("wavelengths", "fwhm", "good_wavelengths"), (*np.transpose(wavelengths), good)
            ):
                put(bands, label, dimensions[2:], data)
        elif masks:
            bands, text = (
                root.CreateGroup("sensor_band_parameters"),
                gdal.ExtendedDataType.CreateString(),
            )
            bands.CreateMDArray("mask_bands", dimensions[2:], text).Write(list(masks))
        return name

    first = [cloud, *[0 * cloud] * 4, 0.1 + cloud, 2 + cloud, cloud]
    create("MASK", "mask", np.array(list(masks.values()) if masks else first))
    return create("RFL", "reflectance", values)


def prisma(values, centres, pan, level="L2D"):
    """The first three bands are the visible detector's."""
    name = f"PRS_{level}_STD_20201214060713_20201214060717_0001.he5"
    with h5py.File(name, "w") as file:
        file.attrs.update(Epsg_Code=32633, Product_StartTime=np.bytes_("2020-12-14T06:07:13.1"))
        file.attrs.update(Product_ULcorner_easting=LEFT + 15, Product_ULcorner_northing=TOP - 15)
        for detector, own, top in (("Vnir", slice(3), 1.0), ("Swir", slice(3, None), 0.8)):
            cube = np.concatenate([0 * values[:1], values[own][::-1]]) / top * 65535
            stored = np.round(cube).astype(np.uint16).transpose(1, 0, 2)
            file[f"HDFEOS/SWATHS/PRS_{level}_HCO/Data Fields/{detector.upper()}_Cube"] = stored
            listed = np.array([0, *centres[own][::-1]], np.float32)
            file.attrs.update(
                {f"List_Cw_{detector}": listed, f"List_Fwhm_{detector}": 10.0 * (listed > 0)}
            )
            file.attrs.update({f"L2Scale{detector}Min": 0.0, f"L2Scale{detector}Max": top})
        file[f"HDFEOS/SWATHS/PRS_{level}_PCO/Data Fields/Cube"] = np.round(pan * 65535).astype(
            np.uint16
        )
        for axis, data in zip(("Longitude", "Latitude"), degrees(pan.shape, 5)):
            file[f"HDFEOS/SWATHS/PRS_{level}_PCO/Geolocation Fields/{axis}"] = data.astype(
                np.float32
            )
        file.attrs.update(L2ScalePanMin=0.0, L2ScalePanMax=1.0)
    return name
