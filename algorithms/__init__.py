"""The Processing algorithms."""

from .classify import Classify
from .contributions import Contributions
from .fuse import Fuse
from .importproduct import ImportProduct
from .reconstruct import Reconstruct
from .unmix import Unmix

ALGORITHMS = (
    Fuse,
    Classify,
    Contributions,
    Unmix,
    Reconstruct,
    ImportProduct,
)
