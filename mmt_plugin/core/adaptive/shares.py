"""How much of the fitted detail each of the CI's layers supplies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..window import Array
from .model import AdaptiveModel


def layer_shares(
    model: AdaptiveModel, families: Sequence[Array], mixes: Sequence[Array]
) -> list[Array]:
    """For each family the shares of its layers; all of them together sum to 1, or are 0.

    Each of `mixes` takes a family's features to its layers. Layers that are alike divide their
    share, by Johnson's (2000) relative weights.
    """
    gram = model.gram
    signals = np.zeros((len(gram), len(model.gains)))
    signals[model.used] = model.scene.coefficients[0] * model.gains
    shares = []
    for index, mix in zip(families, mixes):
        own, block = signals[index], gram[np.ix_(index, index)]
        mix = mix / (np.sqrt(np.einsum("lf,fg,lg->l", mix, block, mix))[:, None] + 1e-30)
        values, vectors = np.linalg.eigh(mix @ block @ mix.T)
        roots = np.sqrt(np.where(values > 1e-6, values, 0))
        inverse = np.divide(1, roots, out=np.zeros_like(roots), where=roots > 0)
        unrelated = vectors * inverse @ vectors.T @ mix @ block @ own
        weights = (vectors * roots @ vectors.T) ** 2 @ (unrelated**2).sum(axis=1) + 1e-30
        shares.append(weights / weights.sum() * max((own * (gram @ signals)[index]).sum(), 0))
    total = sum(share.sum() for share in shares)
    return [share / total if total else share for share in shares]
