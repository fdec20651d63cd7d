"""The order of a long dialog: what people need first, then the rest by what uses it."""

from __future__ import annotations

from ...i18n import tr
from ...runtime.option import OUTPUT_KINDS, Option

SECTIONS = {
    tr("Inputs"): (
        "MI_RESOLUTION CI_BANDS MI_BANDS CI_DATES MI_DATES EXTENT CLIP GRID DEM SUN NIGHT "
        "FETCH_ASSETS CLASS_BANDS DETECT_CLASSES"
    ),
    tr("Cloud and gaps"): "MASK MASK_CLOUDS CLOUD_BUFFER FILL_GAPS LEAST_CLEAR NODATA DETECT_FILL",
    tr("Check"): "POINTS POINTS_FIELD FIELDS_FIELD",
    tr("Sensor"): "PSF PSF_WIDTH SHIFT",
    tr("All methods"): "METHOD FIT TRANSFER CLASSES WINDOW ALPHA BALANCE MIXING LOWER UPPER",
    tr("Adaptive method"): "NOISE SMOOTHING GAIN",
    tr("Published methods"): "GCV",
    tr("Classifying"): (
        "CLASS_TYPE CLASSIFIER FUZZINESS TEXTURE CLEAN TRAINING TRAINING_FIELD MODEL SEED"
    ),
    tr("Output"): (
        "CELSIUS NUMBER_TYPE CREATION_OPTIONS COG DROP_COVERED OUTPUT_COARSE UNCERTAINTY ANOMALIES "
        "SOURCES HYBRID OUTPUT_FIT"
    ),
    tr("Computer"): "THREADS MEMORY TILE_SIZE SCHEDULER",
}


def arranged(*options: Option[object], shown: str = "MASK EXTENT") -> tuple[Option[object], ...]:
    """The basic options and those to be `shown` with them; then the others, each in its section."""
    own = {o.id: o.but(advanced=False) if o.id in shown.split() else o for o in options}
    grouped = [
        own.pop(id).but(section=section)
        for section, ids in SECTIONS.items()
        for id in ids.split()
        if id in own and own[id].advanced
    ]
    return tuple(sorted((*own.values(), *grouped), key=_rank))


def _rank(option: Option[object]) -> tuple[bool, bool]:
    return option.kind in OUTPUT_KINDS, option.advanced
