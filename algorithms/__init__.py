"""The Processing algorithms."""

from .cascade import Cascade
from .classify import Classify
from .classspectra import ClassSpectra
from .contributions import Contributions
from .emissivity import Emissivity
from .endmembers import Endmembers
from .fractions import Fractions
from .fuse import Fuse
from .importproduct import ImportProduct
from .reconstruct import Reconstruct
from .timeseries import TimeSeries
from .unmix import Unmix

ALGORITHMS = (
    Fuse,
    Classify,
    Contributions,
    Unmix,
    Reconstruct,
    ImportProduct,
    Cascade,
    TimeSeries,
    ClassSpectra,
    Endmembers,
    Fractions,
    Emissivity,
)
