from pathlib import Path

import numpy as np
import pytest
from mmt_fusion import InputError
from mmt_fusion.mmt_plugin.files.libraries import read_library
from mmt_fusion.mmt_plugin.files.text.envi_library import envi_library
from mmt_fusion.mmt_plugin.files.text.library import library_csv

PLAIN = "wavelength,suelo árido,grass\n450,0.125,0.04\n850.5,0.25,0.5\n1650,0.375,0.2\n"
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")
CURVES = "band,nm,response\na,450,0.1\na,460,1\na,470,0.2\nb,550,0.3\nb,560,1\nb,570,0.4\n"
FORMS = {
    "plain": PLAIN.encode(),
    "BOM and CRLF": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "Windows-1252": PLAIN.encode("cp1252"),
    "semicolons": SEMICOLONS.encode(),
    "thousands": ("sep=;\n" + SEMICOLONS.replace("1650", "1.650")).encode(),
    "quoted decimal commas": "\n".join(
        '"' + line.replace(";", '","') + '"' for line in SEMICOLONS.splitlines()
    ).encode(),
    "title and notes": f"Field spectra, 2021\n\n{PLAIN},,\nMeasured at noon\n".encode(),
    "micrometres, descending": "λ (µm);suelo árido;grass\n1,65;0,375;0,2\n"
    "0,8505;0,25;0,5\n0,45;0,125;0,04".encode(),
    "a line of units": PLAIN.replace("\n", "\nnm,-,-\n", 1).encode(),
    "percent": "nm,suelo árido,grass\n450,12.5%,4%\n850.5,25%,50%\n1650,37.5%,20%".encode(),
    "an index column": ",wavelength,suelo árido,grass\n0,450,0.125,0.04\n"
    "1,850.5,0.25,0.5\n2,1650,0.375,0.2".encode(),
    "in rows": "name,450,850.5,1650\nsuelo árido,0.125,0.25,0.375\ngrass,0.04,0.5,0.2".encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_library_as_spreadsheets_save_it(form):
    Path("library.csv").write_bytes(FORMS[form])
    spectra = read_library(Path("library.csv")).spectra
    assert [spectrum.name for spectrum in spectra] == ["suelo árido", "grass"]
    np.testing.assert_allclose([spectrum.places for spectrum in spectra], [[450, 850.5, 1650]] * 2)
    np.testing.assert_allclose(
        [spectrum.values for spectrum in spectra], [[0.125, 0.25, 0.375], [0.04, 0.5, 0.2]]
    )


@pytest.mark.parametrize(
    "text, message",
    [
        (PLAIN.replace("0.25", "O.25"), "line 3: “O.25” is not a number"),
        (SEMICOLONS.replace("0,25", "0.25"), "line 3: “0.25” is not a number like the others"),
        (PLAIN.replace("1650", "1.65"), "line 4: “1.65” is not a wavelength"),
        (PLAIN.replace("0.25", "0,25"), "line 3: a value stands under no heading"),
        ("", "holds no spectra"),
        (CURVES.replace("0.1", "#DIV/0!"), "line 2: “#DIV/0!” is not a number"),
        (CURVES + "Total,2500,2\n", "line 8: “Total” has only one point"),
    ],
)
def test_what_is_ambiguous_is_refused(text, message):
    Path("library.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_library(Path("library.csv"))


def test_curves_with_a_column_of_notes():
    Path("curves.csv").write_text(
        CURVES.replace("\n", ",7\n").replace("response,7", "response,run")
    )
    spectra = read_library(Path("curves.csv")).spectra
    assert [(s.name, s.values.tolist()) for s in spectra] == [
        ("a", [0.1, 1, 0.2]),
        ("b", [0.3, 1, 0.4]),
    ]


def test_a_code_page_that_cannot_be_told_is_refused():
    Path("library.csv").write_bytes(PLAIN.replace("suelo árido", "почва").encode("cp1251"))
    with pytest.raises(InputError, match="Save it as UTF-8"):
        read_library(Path("library.csv"))


def test_curves_under_one_name_are_split_at_a_long_gap():
    rows = [("red", w) for w in range(630, 690, 5)] + [
        ("swir", w) for w in [*range(1550, 1750, 5), *range(2080, 2350, 5)]
    ]
    Path("curves.csv").write_text(
        "band,wavelength_nm,response\n" + "".join(f"{n},{w},1\n" for n, w in rows)
    )
    assert [spectrum.places[0] for spectrum in read_library(Path("curves.csv")).spectra] == [
        630,
        1550,
        2080,
    ]


@pytest.mark.parametrize("wavelengths", [[450, 850, 1650], [None] * 3])
def test_written_libraries_read_back_and_names_stay_text(wavelengths):
    names, values = ["=1+1", "clay"], np.array([[0.5, np.nan, -0.25], [1, 2, 3]])
    Path("a.csv").write_text(text := library_csv(names, values, wavelengths))
    assert ",'=1+1," in text
    data, header = envi_library(names, values, wavelengths)
    Path("a.sli").write_bytes(data)
    Path("a.hdr").write_text(header)
    for library in (read_library(Path("a.csv")), read_library(Path("a.sli"))):
        assert [spectrum.name for spectrum in library.spectra] == names
        assert library.by_wavelength == all(wavelengths)
        np.testing.assert_array_equal([spectrum.values for spectrum in library.spectra], values)
