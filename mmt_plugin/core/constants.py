"""The constants of the default method, regression kriging. docs/methods.md has its equations.

Lengths are in MI pixels unless a comment says otherwise. A "share" is one of the variance of the
MI's high-pass detail. `benchmarks/ablation.py` measures what the rule behind each group earns.
Sample sizes and guards against rounding stand beside their code, since they tune nothing.
"""

# ---- Regression ----------------------------------------------------------------------------------

HIGH_PASS = 0.6  # sigma of the local mean that every fit leaves out
COVERAGE_POWER = 4  # an MI pixel's weight is its coverage by the CI to this power
SOFTNESS = 20.0  # of memberships, in mean squared distances to the nearest class centre
MOST_COMPONENTS = 12  # principal components of the MI
RIDGES = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)  # candidates for cross-validation
ROUGHNESS_SHARE = 0.85  # of the ridge penalty; the rest is the identity
FOLDS, FOLD_BLOCK = 5, 4  # neighbours share their errors, so square blocks are held out
SIGNIFICANT = 3.0  # standard errors
# Coefficients vary with the local level of this many MI components, scaled by this.
INTERACTING_COMPONENTS, INTERACTION_SCALE = 3, 0.8
REGIONAL_RIDGES = (1000.0, 300.0, 100.0, 30.0, 10.0, 3.0)  # as pixels that say "no difference"
# For each moving-window step: its sigma for each unit of WINDOW, and its ridge for each of ALPHA.
WINDOW_STEPS, STEP_DAMPING = ((0.4, 0.2), (0.2, 2.0)), 0.6

# ---- The PSF -------------------------------------------------------------------------------------

SAFE_SIGMA = 0.4  # narrow, because too wide does far more harm than too narrow
SIGMA_RANGE, LARGEST_SHIFT = (0.15, 1.3), 1.5  # of the search
TRUSTED, HOPELESS = 0.5, 0.8  # unexplained shares between which the fit gives way to SAFE_SIGMA
CLEARLY_LESS = 0.75  # of an unexplained share: what a further predictor group or region must reach
# Over this unexplained share, as in daily MODIS, the fit is repeated with a wider high-pass, and
# counts if it leaves under LESS_JITTER of as much.
JITTERY, WIDE_HIGH_PASS, LESS_JITTER = 0.3, 1.5, 0.8
# Bands get up to so many PSFs if under this share is unexplained, and its logarithm falls by this.
MOST_GROUPS, WELL_EXPLAINED, WORTHWHILE = 3, 0.25, 0.07
NEGLIGIBLE_SHIFT = 0.35  # CI pixels; under it, the CI is as likely to be misplaced as the MI

# ---- Residual kriging ----------------------------------------------------------------------------

CORRELATION_LENGTH = 1.5  # of the exponential covariance
NUGGET = 1.5e-3  # keeps the inversion of a wide PSF from ringing
# More nugget: for each unit of unexplained share, for an MI that was interpolated, and for jitter.
UNEXPLAINED_NUGGET, INTERPOLATED_NUGGET, JITTER_NUGGET = 0.015, 0.02, 0.5
NOISIEST = 0.9  # the largest share of the residual that is removed as noise
# Unexplained power falls as frequency to these powers where the local variance is low, and high.
NOISE_SLOPES = (2.0, 0.5)

# ---- Extra blur, where the optical filters do not apply ------------------------------------------

LARGEST_BLUR = 0.78  # sigma, in CI pixels
HALF_BLUR_AT = 0.03  # the unexplained share that gets half of it

# ---- Robustness ----------------------------------------------------------------------------------

FAR = 3.0  # times the range of the central 90 %: beyond it a value is extreme
# An outlier starts at so many times this percentile of the local residual variance, and reaches
# down to FLANK times; unless its residual is under BOLD_BUT_EXPLAINED of its own detail.
OUTLYING, FLANK, ORDINARY, BOLD_BUT_EXPLAINED = 10.0, 3.0, 75, 0.25
UNRELATED_BAND = 0.02  # the share, beyond twice that of chance, under which a band is noise
# A pixel's weight falls with its local residual variance, over this sigma, plus this floor.
RESIDUAL_SIGMA, RESIDUAL_FLOOR = 1.2, 1.5
CONTRADICTED = 4.0  # detail of so many times the MI's own local variance, as round glint, is shrunk
HIDDEN_VARIANCE = 2.0  # of ground that the CI does not show, over the high-pass variance
# Local residual variances, over the typical one, at an anomaly's peak and at its foot. Under a
# weaker peak the ring that kriging draws is lost in the ordinary error.
ANOMALY_PEAK, ANOMALY_FOOT = 100.0, 8.0
BOLD_SHARE = 0.03  # of strong detail that both images show, this much residual is no anomaly
# Ground is uniform, as open sea is, under this share of the top local variance, if its median
# variance is also so many times under that of the rest.
UNIFORM, UNIFORM_APART = 0.01, 30.0

# ---- Standard errors -----------------------------------------------------------------------------

# Shares of the residual and of the added detail that stay as error. With them two standard errors
# cover about 95 % of true errors across thermal, reflective and hyperspectral pairs.
RESIDUAL_ERROR, DETAIL_ERROR = 0.7, 0.7
POOLING = 0.4  # a local residual variance rests on few pixels, so it is drawn toward the scene's
# Unexplained power falls as frequency to this power. The variation inside hard classes is rougher.
SPECTRAL_SLOPE, SLOPE_INSIDE_CLASSES = 2.0, 1.6
