"""The Processing algorithms."""

from .assess import Assess
from .cascade import Cascade
from .classify import Classify
from .classspectra import ClassSpectra
from .compare import Compare
from .contributions import Contributions
from .coregister import Coregister
from .emissivity import Emissivity
from .endmembers import Endmembers
from .estimatepsf import EstimatePsf
from .estimateresponse import EstimateResponse
from .findbands import FindBands
from .fractions import Fractions
from .fuse import Fuse
from .hyperfuse import Hyperfuse
from .importproduct import ImportProduct
from .inspect import Inspect
from .reconstruct import Reconstruct
from .season import Season
from .sharpenproduct import SharpenProduct
from .simulate import Simulate
from .summarise import Summarise
from .timeseries import TimeSeries
from .unmix import Unmix

ALGORITHMS = (
    SharpenProduct,
    Season,
    Fuse,
    Classify,
    Contributions,
    Unmix,
    Reconstruct,
    Inspect,
    ImportProduct,
    Cascade,
    TimeSeries,
    Summarise,
    ClassSpectra,
    Endmembers,
    Fractions,
    Emissivity,
    FindBands,
    Coregister,
    EstimatePsf,
    EstimateResponse,
    Hyperfuse,
    Simulate,
    Assess,
    Compare,
)
