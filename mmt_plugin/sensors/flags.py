"""Quality layers, and which of their values mean that the ground was not seen."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from ..core.window import Array

WHOLE = -1  # as a field: all the bits


class Flags(NamedTuple):
    pattern: str
    """The layer's name, in lower case with underscores."""
    bits: int = 0
    """Any of these hides a pixel."""
    fields: tuple[tuple[int, tuple[int, ...]], ...] = ()
    """So does any of these groups of bits, if it has one of the values."""
    largest: tuple[int, int] = (0, 65535)
    """Where the largest value lies. Otherwise the layer was rescaled, or only shares the name."""
    bands: tuple[int, ...] = (0,)
    shows_cloud: bool = True
    """False for flags that only mark failed pixels."""
    fill: tuple[tuple[int, tuple[int, ...]], ...] = ()
    """Like `fields`: what is hidden for another cause than cloud, besides a value of all ones."""
    name: str = ""
    """In a scene table's `role`. Without it, the pattern is."""

    @property
    def kind(self) -> str:
        return self.name or self.pattern

    def cloudy(self, values: Array) -> Array:
        """The hidden pixels that a buffer grows round. A scene's collar and stripes are not."""
        other = Flags("", fields=(*self.fill, *one_of(255, 65535, -1)))
        return self.hidden(values) & ~other.hidden(values)

    def hidden(self, values: Array) -> Array:
        """From the (len(bands), ...) flags to true or false."""
        flags = np.nan_to_num(values).astype(np.int32)
        found = flags & self.bits != 0
        for field, codes in self.fields:
            own = flags & field
            for code in codes:
                found |= own == code
        return found.any(axis=0)

    def fits(self, sample: Array) -> bool:
        """Whether these values, without gaps, can be such flags."""
        low, high = self.largest
        return not sample.size or (not (sample % 1).any() and low <= sample.max() <= high)


def one_of(*codes: int) -> tuple[tuple[int, tuple[int, ...]], ...]:
    return ((WHOLE, codes),)


def all_set(*fields: int) -> tuple[tuple[int, tuple[int, ...]], ...]:
    return tuple((field, (field,)) for field in fields)


# Fill, dilated cloud, cirrus, cloud, shadow.
QA_PIXEL = Flags("qa_pixel", 0b11111, largest=(256, 65535), fill=all_set(1), name="QA_PIXEL")
# Fill, shadow, cloud.
PIXEL_QA = Flags("pixel_?qa", 0b101001, fill=all_set(1), name="pixel_qa")
# Fill, cloud, and shadow or cirrus of high confidence.
BQA = Flags(
    "bqa", 0b10001, all_set(3 << 7, 3 << 11), largest=(256, 8191), fill=all_set(1), name="BQA"
)
# Before Landsat's collections: fill, and cirrus or cloud of high confidence.
EARLY_BQA = Flags(
    "bqa", 1, all_set(3 << 12, 3 << 14), largest=(8192, 65535), fill=all_set(1), name="early BQA"
)
# No data, defective, shadow, cloud of medium and high probability, cirrus.
SCL = Flags("scl", fields=one_of(0, 1, 3, 8, 9, 10), largest=(0, 11), fill=one_of(0, 1), name="SCL")
# Opaque cloud and cirrus.
MSK_CLASSI = Flags("msk_classi(_b00)?", WHOLE, bands=(0, 1), name="MSK_CLASSI")
# Cirrus, cloud, beside cloud, shadow. Its top bits are the aerosol, which tells it from the
# classes of the program that it is named after.
FMASK = Flags("fmask", 0b1111, largest=(32, 255), name="Fmask")
NOT_PRODUCED = 0b10  # bits 0-1 are 2 or 3, for cloud or another cause

# PlanetScope's shadow, heavy haze and cloud. Version 2.1 has all haze in the band of light haze.
UDM2 = Flags("udm2", WHOLE, largest=(0, 1), bands=(2, 4, 5))
# SLSTR's summary_cloud.
CONFIDENCE = Flags("confidence_in", 1 << 14)
ANY_MASK = Flags("mask", WHOLE)

# Layers whose name says what they mean, whatever the file is called. The first that fits counts.
SELF_NAMING = (
    QA_PIXEL,
    PIXEL_QA,
    BQA,
    EARLY_BQA,
    SCL,
    MSK_CLASSI,
    FMASK,
    Flags("qa60", 3 << 10, largest=(0, 3 << 10), name="QA60"),
    UDM2,
    CONFIDENCE,
    Flags(
        r"qc_(day|night)(_1km)?|vi_q(uality|a)|detailedqa",
        NOT_PRODUCED,
        fill=all_set(3),
        name="MODIS QC",
    ),
    # Cloudy or mixed; shadow; much cirrus; the internal cloud flag.
    Flags(
        r"state_(1km|500m|250m)(_1)?|stateqa|surfreflect_state",
        1 << 2 | 1 << 10,
        ((3, (1, 2)), *all_set(3 << 8)),
        name="MODIS state",
    ),
    Flags("pixel_reliability|summaryqa|rely", fields=one_of(3, 255, -1), name="pixel_reliability"),
    Flags("mandatory_quality_(band|i|m)1", fields=one_of(255), name="mandatory quality"),
    Flags("(cloud|shadow)_mask|msk_classi_(opaque|cirrus)", 1, largest=(0, 1), name="cloud_mask"),
)
# Only a scene table can ask for these.
BY_REQUEST = (ANY_MASK, UDM2._replace(bands=(2, 3, 4, 5), name="udm2 with haze"))
# These say something about the measurements, and are none.
ANCILLARY = re.compile(
    r"quality|(?<![a-z])(b?qa|qc|scl|msk|udm2?|[sv][az]a|(cloud|fill|shadow|cloudless|f)_?mask)"
    r"(?![a-z])|_B\d\dqa|(view|sun|solar|sensor).?(zenith|azimuth)",
    re.I,
)
