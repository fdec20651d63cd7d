"""The four stages with no option set, as a model through qgis_process; and what GCV gains."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from harness import Case, Raster, cases, geometric_mean, print_table
from make_models import Model, start_qgis
from mmt_fusion.mmt_plugin.tools.options.shared import CI, MI
from qgis_runner import link_checkout, private_profile, qgis_process

SOLVERS = ("constrained", "unconstrained", "soft", "weighted")


def plain_model(folder: Path) -> Path:
    model = Model("plain", "Four stages", "No option is set.")
    ci, mi = model.input(CI), model.input(MI)
    classes = model.step("mmt:classify", CI=ci)["OUTPUT"]
    shares = model.step("mmt:contributions", CLASS_MAP=classes, MI=mi)["OUTPUT"]
    signals = model.step("mmt:unmix", CONTRIBUTIONS=shares, MI=mi)["OUTPUT"]
    outputs = {"OUTPUT": "fused", "UNCERTAINTY": "errors"}
    model.step("mmt:reconstruct", outputs, CLASS_MAP=classes, SIGNALS=signals)
    return model.save(folder)


def chain_rows(
    every: Sequence[Case], model: Path, profile: dict[str, str]
) -> Iterator[list[object]]:
    folder, found = model.parent, []
    for case in every:
        files = {"CI": case.ci.write(folder / "ci.tif"), "MI": case.mi.write(folder / "mi.tif")}
        files.update({f"reconstruct_4:{own}": folder / f"{own}.tif" for own in ("fused", "errors")})
        done = qgis_process(["run", model, "--", *(f"{k}={v}" for k, v in files.items())], profile)
        if done.returncode:
            raise SystemExit(done.stdout + done.stderr)
        fused, errors = (Raster.read(folder / f"{own}.tif").values for own in ("fused", "errors"))
        others = [case.run(method="constrained")[0], case.run()[0]]
        cubic = case.cubic()
        shown = np.isfinite(cubic[0])
        ratios = [case.rmse(own, shown) / case.rmse(cubic, shown) for own in (fused, *others)]
        covered = (np.abs(fused - case.truth.values) < 2 * errors)[:, shown].mean()
        found.append([*ratios, covered])
        yield [case.name, *(f"{ratio:.3f}" for ratio in ratios), f"{covered:.1%}"]
    table = np.array(found).T
    means = (f"**{geometric_mean(own):.3f}**" for own in table[:-1])
    yield ["mean", *means, f"**{table[-1].mean():.1%}**"]


def gcv_rows(groups: dict[str, Sequence[Case]]) -> Iterator[list[object]]:
    for method in SOLVERS:
        row: list[object] = [method]
        for every in groups.values():
            ratios = []
            for case in every:
                chosen, usual = (case.run(method=method, gcv=own)[0] for own in (True, False))
                shown = np.isfinite(usual[0])
                ratios.append(case.rmse(chosen, shown) / case.rmse(usual, shown))
            row += [f"{geometric_mean(ratios):.3f}", f"{max(ratios):.3f}"]
        yield row


if __name__ == "__main__":
    groups: dict[str, Sequence[Case]] = {"nine": cases(), "harder": cases("more-cases")}
    with tempfile.TemporaryDirectory() as name, start_qgis():
        folder = Path(name)
        profile = private_profile(folder / "profile", link_checkout(folder / "plugins"))
        header = ["case", "four stages", "constrained", "mmt:fuse", "within 2 errors"]
        for group, every in groups.items():
            rows = chain_rows(every, plain_model(folder), profile)
            print_table(f"RMSE / cubic, {group} cases", header, rows)
    columns = [f"{group} cases: {figure}" for group in groups for figure in ("mean", "worst")]
    print_table("RMSE with GCV / with the default alpha", ["method", *columns], gcv_rows(groups))
