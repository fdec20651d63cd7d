"""The costly fits are pure functions, and many tests reach them with the very same arrays.

Each is computed once for each distinct input. An image that is read wrongly, if only by one bit,
gives other arguments and so a fit of its own. The mark `fresh_fits` turns this off for a test.
"""

import copy
import hashlib
import pickle
from importlib import import_module

# By the module that calls them.
FITS = {
    "pipeline.steps.classifiers": "isodata",
    "pipeline.steps.sensor": "estimate_psf",
    "pipeline.steps.unmix_adaptive": "fit_adaptive",
    "tools.calibration.coregister": "register",
}
_results = {}


def _remembering(fit):
    def remembered(*arguments, **keywords):
        key = fit, hashlib.sha256(pickle.dumps((arguments, keywords))).digest()
        if key not in _results:
            _results[key] = copy.deepcopy(fit(*arguments, **keywords))
        return copy.deepcopy(_results[key])

    return remembered


def remember(patch):
    for caller, name in FITS.items():
        module = import_module(f"mmt_fusion.mmt_plugin.{caller}")
        patch.setattr(module, name, _remembering(getattr(module, name)))
