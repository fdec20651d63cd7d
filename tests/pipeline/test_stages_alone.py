"""The four stages on images in memory: no options, files or run."""

import numpy as np
import pytest
from helpers import assert_same, fuse
from mmt_fusion.mmt_plugin.core.nesting import Nesting
from mmt_fusion.mmt_plugin.image.band import Band, numbered
from mmt_fusion.mmt_plugin.image.grid import Grid, covering
from mmt_fusion.mmt_plugin.image.image import Image
from mmt_fusion.mmt_plugin.pipeline.classify import classify
from mmt_fusion.mmt_plugin.pipeline.contributions import contribute
from mmt_fusion.mmt_plugin.pipeline.methods import METHODS
from mmt_fusion.mmt_plugin.pipeline.pair import Pair
from mmt_fusion.mmt_plugin.pipeline.reconstruct import reconstruct
from mmt_fusion.mmt_plugin.pipeline.settings import ClassifySettings, PsfSettings, UnmixSettings
from mmt_fusion.mmt_plugin.pipeline.unmix import unmix


@pytest.mark.parametrize("method", METHODS.values(), ids=list(METHODS))
def test_the_stages_called_one_by_one_equal_fuse(scene, method):
    grid = Grid(*scene.fine.shape[1:])
    ci = Image.of(scene.fine.astype(np.float32), grid, numbered("band", 6))
    mi = Image.of(scene.coarse.astype(np.float32), covering(grid, Nesting.aligned(4)), [Band("T")])

    classes = classify(ci, ClassifySettings(16, *method.classify))
    shares = contribute(classes, Pair(ci, mi, grid), PsfSettings())
    signals = unmix(shares, mi, method, UnmixSettings())
    fused = reconstruct(classes, signals, grid)
    assert_same(fused.image.read(grid.window), fuse(scene.ci, scene.mi, method=method.name))
