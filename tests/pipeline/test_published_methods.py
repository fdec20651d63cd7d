import mmt_fusion as mmt
import numpy as np
import plain_unmixing
import pytest
from helpers import Log, assert_same, bands, cubic, degrade, fuse, read, rmse, write


@pytest.mark.parametrize(
    "method, classifier", [("soft", "som"), ("weighted", "fuzzy"), ("nonnegative", "isodata")]
)
def test_fuse_equals_the_plain_method(scene, method, classifier):
    ci, coarse = (
        write("ci.tif", scene.fine[:4, :40, :40]),
        degrade(scene.fine[4:, :40, :40] - 10, 4),
    )
    coarse = read(write("mi.tif", coarse, 120))
    options = {"classes": 6, "classifier": classifier}
    shares = read(
        mmt.classify(
            ci, "c.tif", class_type="hard" if method == "nonnegative" else "memberships", **options
        )["OUTPUT"]
    )
    if method == "nonnegative":
        shares = 1.0 * (shares == np.arange(1, 7)[:, None, None])
    contributions = degrade(shares, 4)
    purest = np.array(
        [coarse.reshape(2, -1)[:, np.argsort(-c.ravel())[:3]].mean(axis=1) for c in contributions]
    )
    bounds = {"soft": (-np.inf, np.inf), "weighted": (0, 50), "nonnegative": (0, np.inf)}[method]
    signals = plain_unmixing.unmix(
        contributions, coarse, method, 5, 0.01, purest if method == "soft" else None, bounds
    )
    expected = np.einsum("khw,kbhw->bhw", shares, np.kron(np.nan_to_num(signals), np.ones((4, 4))))
    upper = 50 if method == "weighted" else None
    assert_same(
        fuse(ci, "mi.tif", method=method, psf="box", alpha=0.01, upper=upper, **options),
        expected,
        5e-3,
    )


def test_a_bound_of_zero_is_not_forced_on_negative_data(scene):
    mi = write("mi.tif", scene.coarse - 305, 120)
    with pytest.raises(mmt.InputError, match="much of “mi.tif” is negative"):
        fuse(scene.ci, mi, method="nonnegative")
    assert fuse(scene.ci, mi, method="weighted", lower=-12).min() == pytest.approx(-12)


def test_alpha_from_the_data_is_reported_used_and_better(scene):
    def errors_and_alpha(mi):
        log, options = Log(), {"method": "unconstrained", "alpha": 0.05}
        chosen = fuse(scene.ci, mi, gcv=True, feedback=log, **options)
        alpha = float(log.text.split("these images best is ")[1].split()[0].rstrip("."))
        assert_same(fuse(scene.ci, mi, method="unconstrained", alpha=alpha), chosen)
        return rmse(chosen, scene.truth) / rmse(fuse(scene.ci, mi, **options), scene.truth), alpha

    noise = np.random.default_rng(0).normal(0, 2, scene.coarse.shape)
    clean, noisy = map(errors_and_alpha, (scene.mi, write("mi.tif", scene.coarse + noise, 120)))
    assert clean[0] <= 1 and noisy[0] < 0.95
    assert clean[1] < noisy[1]


def test_the_hybrid_is_in_order_of_wavelength(scene):
    ci = write("ci.tif", scene.fine[[4, 0, 3]], wavelengths=[(1650, 200), (485, 70), (830, 140)])
    mi = write("mi.tif", degrade(scene.fine[[5, 4]], 4), 120, wavelengths=[(2200, 40), (1600, 100)])
    for drop, order in [(False, [485, 830, 1600, 1650, 2200]), (True, [485, 830, 1600, 2200])]:
        fused = fuse(ci, mi, hybrid="hybrid.tif", drop_covered=drop)
        assert [int(found["wavelength"]) for *_, found in bands("hybrid.tif")] == order
        assert_same(
            read("hybrid.tif")[[0, 1, 2, -1]], [scene.fine[0], scene.fine[3], fused[1], fused[0]], 0
        )
    with pytest.raises(mmt.InputError, match="has no wavelength"):
        fuse(scene.ci, mi, hybrid="hybrid.tif", drop_covered=True)


def test_a_cascade_feeds_each_level_to_the_next(scene):
    ci, middle = (
        write("ci.tif", scene.fine[:3]),
        write("middle.tif", degrade(scene.fine[3:], 2, 0.45), 60),
    )
    coarse = write("coarse.tif", degrade(scene.truth, 8, 0.45), 240)
    result = read(mmt.cascade(ci, [coarse, middle], "cascade.tif", hybrid="hybrid.tif")["OUTPUT"])
    mmt.fuse(ci, middle, "first.tif")
    assert_same(result, np.concatenate([fuse([ci, "first.tif"], coarse), read("first.tif")]))
    assert rmse(result[:1], scene.truth) < 0.5 * rmse(cubic(coarse, ci), scene.truth)
    assert len(read("hybrid.tif")) == 7
