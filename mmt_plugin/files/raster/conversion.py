"""Copy a finished GeoTIFF to another form, with all that it says of its bands."""

from __future__ import annotations

import html
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable

from osgeo import gdal

from ...i18n import tr
from ...image.band import Band
from ...image.scope import checkpoint

CLASSES_KEY = "MMT_CLASSES"
NETCDF_INTEGER = 4


@contextmanager
def _cancellable() -> Iterator[Callable[..., int]]:
    """A progress callback for GDAL, which stops it on a cancel."""
    stopped: list[Exception] = []

    def keep_going(*_: object) -> int:
        try:
            checkpoint()
        except Exception as error:
            stopped.append(error)
        return int(not stopped)

    try:
        yield keep_going
    finally:
        if stopped:
            raise stopped[0]


def convert(
    source: Any, bands: Sequence[Band], target: Path, form: str, options: list[str]
) -> None:
    """`form` names GDAL's driver. Call it where GDAL's errors are caught."""
    driver = gdal.GetDriverByName(form)
    if driver is None:
        raise RuntimeError(tr("this GDAL has no {name} driver").format(name=form))
    view = {"netCDF": _as_one_variable, "ENVI": _for_a_header}.get(form)
    with _cancellable() as keep_going:
        copy = driver.CreateCopy(
            str(target), view(source, bands) if view else source, 0, options, keep_going
        )
    if copy is None:
        raise RuntimeError(tr("GDAL cannot create it"))
    copy.FlushCache()
    del copy
    if form == "ENVI":
        _complete_header(next(target.parent.glob(f"{target.stem}*.hdr")), bands)
    if view:
        _describe_beside(source, target)


def _bare_view(source: Any) -> tuple[Any, list[Any]]:
    view = gdal.GetDriverByName("VRT").CreateCopy("", source)
    view.SetMetadata({})
    return view, [view.GetRasterBand(number + 1) for number in range(view.RasterCount)]


def _as_one_variable(source: Any, bands: Sequence[Band]) -> Any:
    """A variable for each band would be subdatasets, which QGIS does not open as one layer."""
    view, planes = _bare_view(source)
    several, variable = len(bands) > 1, "values" if len(bands) > 1 else "Band1"
    if several:
        numbers = ",".join(str(number + 1) for number in range(len(bands)))
        view.SetMetadata(
            {
                "NETCDF_DIM_EXTRA": "{band}",
                "NETCDF_DIM_band_DEF": f"{{{len(bands)},{NETCDF_INTEGER}}}",
                "NETCDF_DIM_band_VALUES": f"{{{numbers}}}",
            }
        )
    attributes = {"long_name": "; ".join(_plain(band.name) for band in bands)}
    if unit := _shared_unit(bands):
        attributes["units"] = unit
    for number, plane in enumerate(planes, 1):
        place = {"NETCDF_DIM_band": str(number)} if several else {}
        plane.SetMetadata({"NETCDF_VARNAME": variable, **attributes, **place})
        plane.SetUnitType(unit)
    return view


def _for_a_header(source: Any, bands: Sequence[Band]) -> Any:
    view, planes = _bare_view(source)
    for plane, band in zip(planes, bands):
        plane.SetDescription(_plain(band.name))
    if classes := json.loads(source.GetMetadataItem(CLASSES_KEY) or "{}"):
        # With names, GDAL writes an ENVI classification, whose header holds the palette.
        codes = range(max(map(int, classes)) + 1)
        planes[0].SetCategoryNames([_plain(classes.get(str(c), "Unclassified")) for c in codes])
    return view


def _shared_unit(bands: Sequence[Band]) -> str:
    return bands[0].unit if len({band.unit for band in bands}) == 1 else ""


def _plain(name: str) -> str:
    """Without the marks that would end a list in a header."""
    return re.sub(r"[,{}=\r\n]+", " ", name)


def _complete_header(header: Path, bands: Sequence[Band]) -> None:
    text = header.read_text(encoding="utf-8", errors="replace")
    # GDAL describes the file by its path, which is the draft's.
    text = re.sub(
        r"(?s)description = \{.*?\}\s*(?=^samples)",
        "description = {MMT Fusion}\n",
        text,
        count=1,
        flags=re.M,
    )
    for key, lengths in (
        ("wavelength", [b.wavelength for b in bands]),
        ("fwhm", [b.fwhm for b in bands]),
    ):
        if all(lengths) and not re.search(f"(?m)^{key} =", text):
            text += f"{key} = {{{', '.join(f'{length:.8g}' for length in lengths)}}}\n"
    if all(band.wavelength for band in bands) and "wavelength units" not in text:
        text += "wavelength units = Nanometers\n"
    if unit := _shared_unit(bands):
        text += f"data units = {_plain(unit)}\n"
    header.write_text(text, encoding="utf-8")


def _describe_beside(source: Any, target: Path) -> None:
    """What the format has no place for goes into GDAL's own .aux.xml."""

    def escaped(text: str) -> str:
        return html.escape(re.sub(r"[\x00-\x1f]", " ", text))

    def metadata(own: Mapping[str, str]) -> str:
        items = (f'<MDI key="{escaped(k)}">{escaped(v)}</MDI>' for k, v in own.items())
        return f"<Metadata>{''.join(items)}</Metadata>"

    lines = ["<PAMDataset>", metadata(source.GetMetadata())]
    for number in range(1, source.RasterCount + 1):
        band = source.GetRasterBand(number)
        # GDAL's netCDF driver ignores UnitType.
        units = {"units": band.GetUnitType()} if band.GetUnitType() else {}
        lines += [
            f'<PAMRasterBand band="{number}">',
            f"<Description>{escaped(band.GetDescription())}</Description>",
            f"<UnitType>{escaped(band.GetUnitType())}</UnitType>",
            metadata({**band.GetMetadata(), **units}),
        ]
        if palette := band.GetColorTable():
            entry = '<Entry c1="{}" c2="{}" c3="{}" c4="{}"/>'
            colours = (entry.format(*palette.GetColorEntry(i)) for i in range(palette.GetCount()))
            lines.append(f"<ColorTable>{''.join(colours)}</ColorTable>")
        lines.append("</PAMRasterBand>")
    Path(f"{target}.aux.xml").write_text("\n".join([*lines, "</PAMDataset>\n"]), encoding="utf-8")
