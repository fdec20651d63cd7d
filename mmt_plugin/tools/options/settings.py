"""From a job's options to the settings of the stages. It needs no GDAL."""

from __future__ import annotations

from ...files.classifier_file import read_model
from ...files.fit_file import read_fits
from ...i18n import tr
from ...pipeline.methods import ALL_METHODS
from ...pipeline.settings import (
    ClassifySettings,
    FusionSettings,
    PsfSettings,
    Training,
    UnmixSettings,
)
from ...runtime.engine import Engine
from . import method as option
from .shared import CI_BANDS, FILL_GAPS, SEED
from .sharpening import FIT

DECIDED_BY_FIT = (
    *("METHOD", "CLASSES", "CLASS_TYPE", "CLASSIFIER", "FUZZINESS", "TEXTURE", "CLEAN"),
    *(
        "PSF",
        "PSF_WIDTH",
        "SHIFT",
        "WINDOW",
        "ALPHA",
        "GCV",
        "MIXING",
        "NOISE",
        "SMOOTHING",
        "GAIN",
    ),
)


def classify_settings(engine: Engine, training: Training | None = None) -> ClassifySettings:
    saved = engine[option.MODEL]
    return ClassifySettings(
        classes=engine[option.CLASSES],
        type=engine[option.METHOD_CLASS_TYPE],
        classifier=engine[option.CLASSIFIER],
        fuzziness=engine[option.FUZZINESS],
        texture=engine[option.TEXTURE],
        clean=engine[option.CLEAN],
        seed=engine[SEED],
        model=read_model(saved) if saved else None,
        training=training,
    )


def psf_settings(engine: Engine) -> PsfSettings:
    return PsfSettings(engine[option.PSF], engine[option.PSF_WIDTH], engine[option.SHIFT])


def unmix_settings(engine: Engine) -> UnmixSettings:
    return UnmixSettings(
        window=engine[option.WINDOW],
        alpha=engine[option.ALPHA],
        gcv=engine[option.GCV],
        balance=engine[option.BALANCE],
        mixing=engine[option.MIXING],
        lower=engine[option.LOWER],
        upper=engine[option.UPPER],
        noise=engine[option.NOISE],
        smoothing=engine[option.SMOOTHING],
        gain=engine[option.GAIN],
    )


def fusion_settings(engine: Engine, training: Training | None = None) -> FusionSettings:
    return FusionSettings(
        ALL_METHODS[engine[option.METHOD]],
        classify_settings(engine, training),
        psf_settings(engine),
        unmix_settings(engine),
        with_errors=bool(engine[option.UNCERTAINTY]),
        with_anomalies=bool(engine[option.ANOMALIES]),
        fill_gaps=engine[FILL_GAPS],
    )


def with_saved_fits(engine: Engine, settings: FusionSettings, levels: int) -> list[FusionSettings]:
    """The settings for each pixel size of the MI, finest first, with FIT's if that is given."""
    if not (path := engine[FIT]):
        return [settings] * levels
    fits = read_fits(path)
    if len(fits) != levels:
        raise FIT.error(
            tr(
                "it was made for coarse layers of {saved} pixel sizes, but these have {given}"
            ).format(saved=len(fits), given=levels)
        )
    engine.feedback.info(tr("The saved fit “{file}” is applied.").format(file=path.name))
    tuning = (option.METHOD, *option.TUNING)
    idle = [o.id for o in tuning if o.id in DECIDED_BY_FIT and engine[o] != o.parse(None)]
    if idle:
        engine.feedback.warn(
            tr("FIT decides these, so they have no effect: {names}.").format(names=", ".join(idle))
        )
    return [settings.with_fit(fit) for fit in fits]


def class_bands(engine: Engine, count: int) -> list[bool] | None:
    """Whether each of the CI's bands in use holds class codes; None if that is to be detected."""
    given = engine[option.CLASS_BANDS]
    if not given:
        detect = engine[option.DETECT_CLASSES] and option.DETECT_CLASSES.id in engine.values
        return None if detect else [False] * count
    numbers = engine[CI_BANDS] or range(1, count + 1)
    if not set(given) <= set(numbers):
        raise option.CLASS_BANDS.error(tr("choose among the fine bands in use"))
    return [number in given for number in numbers]


def warn_of_idle_options(engine: Engine, settings: FusionSettings) -> None:
    """Name the options that were changed, but that the method takes no notice of."""
    method, classing = settings.method, settings.classing
    idle = [*method.solver.ignores]
    if classing.classifier not in ("fuzzy", "som"):
        idle.append(option.FUZZINESS.id)
    if classing.type != "hard":
        idle.append(option.CLEAN.id)
    changed = [own.id for own in option.TUNING if own.id in idle and engine[own] != own.parse(None)]
    if changed and not engine[FIT]:
        engine.feedback.warn(
            tr("With the {method} method and these classes, {names} has no effect.").format(
                method=method.name, names=", ".join(changed)
            )
        )
