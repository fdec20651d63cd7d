"""Every method on the reference cases, beside the peers."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import mmt_fusion
import numpy as np
from harness import Case, cases, geometric_mean, print_table
from mmt_fusion.mmt_plugin.core.metrics import array_scores
from mmt_fusion.mmt_plugin.pipeline.methods import METHODS

HYPERSPECTRAL_METHODS = ("sfim", "sscn", "cnmf")
# Each finding: what should win, what should lose, and the noise added to the MI.
FINDINGS: dict[str, tuple[dict[str, Any], dict[str, Any], float]] = {
    "soft over hard classes (Amorós)": (
        {"method": "soft"},
        {"method": "soft", "class_type": "hard"},
        0,
    ),
    "weighted over unweighted (Alidoost)": (
        {"method": "weighted"},
        {"method": "nonnegative", "classifier": "fuzzy", "class_type": "memberships"},
        0,
    ),
    "constrained over unconstrained (Zhukov)": (
        {"method": "constrained"},
        {"method": "unconstrained"},
        0,
    ),
    "unconstrained over constrained, 30 % noise": (
        {"method": "unconstrained"},
        {"method": "constrained"},
        0.3,
    ),
    "unconstrained over constrained, 60 % noise": (
        {"method": "unconstrained"},
        {"method": "constrained"},
        0.6,
    ),
}


def relative(case: Case, job: Any = None, **options: Any) -> float:
    return case.rmse(case.run(job, **options)[0]) / min(case.peers.values())


def default_row(case: Case) -> list[object]:
    (fused,) = case.run()
    found, best = (
        array_scores(fused, case.truth.values, case.ratio),
        min(case.peers, key=case.peers.__getitem__),
    )
    ratio = case.rmse(fused) / case.peers[best]
    angle = "" if np.isnan(found["SAM"]) else f"{found['SAM']:.2f}"
    return [
        case.name,
        case.rmse(fused),
        f"{case.peers[best]:.4g} ({best})",
        case.peers["cubic"],
        f"{ratio:.2f}",
        angle,
        f"{found['ERGAS']:.3g}",
    ]


def method_row(name: str, found: list[float | None]) -> list[object]:
    complete = [value for value in found if value is not None]
    score = f"**{geometric_mean(complete):.3f}**" if len(complete) == len(found) else ""
    return [name, score, *("" if value is None else f"{value:.2f}" for value in found)]


def finding_row(name: str, every: list[Case]) -> list[object]:
    winner, loser, noise = FINDINGS[name]
    ratios = []
    for case in every:
        mi = case.mi.values
        added = (
            noise
            * mi.std(axis=(1, 2), keepdims=True)
            * np.random.default_rng(0).normal(size=mi.shape)
        )
        noisy = replace(case, mi=case.mi.having(mi + added))
        ratios.append(
            relative(noisy, **winner, **case.true_psf) / relative(noisy, **loser, **case.true_psf)
        )
    return [
        name,
        f"{sum(ratio < 1 for ratio in ratios)} of {len(ratios)}",
        f"{geometric_mean(ratios):.2f}",
    ]


if __name__ == "__main__":
    every = cases()
    print_table(
        "The default method",
        ["case", "RMSE", "best peer", "cubic", "RMSE / best peer", "SAM (°)", "ERGAS"],
        map(default_row, every),
    )
    rows = [method_row("adaptive", [relative(case) for case in every])]
    rows += [
        method_row(method, [relative(case, method=method, **case.true_psf) for case in every])
        for method in list(METHODS)[1:]
    ]
    for method in HYPERSPECTRAL_METHODS:
        rows.append(
            method_row(
                method,
                [
                    relative(c, mmt_fusion.hyperfuse, method=method)
                    if c.name.startswith("hyper")
                    else None
                    for c in every
                ],
            )
        )
    for peer in dict.fromkeys(["cubic", *(peer for case in every for peer in case.peers)]):
        rows.append(
            method_row(
                f"*{peer}*",
                [c.peers[peer] / min(c.peers.values()) if peer in c.peers else None for c in every],
            )
        )
    print_table(
        "Every method, as RMSE / best peer",
        ["method", "score", *("-".join(c.name.split("-")[:2]) for c in every)],
        rows,
    )
    print_table(
        "The papers' findings",
        ["finding", "holds on", "RMSE ratio"],
        (finding_row(name, every) for name in FINDINGS),
    )
