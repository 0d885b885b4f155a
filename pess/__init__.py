"""Packs equal spheres or circles into the smallest container it can find, exactly feasibly.

The names below are the whole public interface. Every submodule is private.
"""

# ruff: noqa: F405
from typing import TYPE_CHECKING

from pess.support.version import __version__

if TYPE_CHECKING:
    from pess._interface import *  # noqa: F403
else:
    # The command must be able to take Ctrl-C while NumPy and the core are loading.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'pess' has no attribute {name!r}")
        from pess import _interface

        globals().update({each: getattr(_interface, each) for each in __all__})
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "Analysis",
    "Box",
    "CampaignStatus",
    "Circle",
    "Comparison",
    "Cylinder",
    "Fit",
    "InputError",
    "Minimum",
    "Packing",
    "Polygon",
    "Prism",
    "Progress",
    "Rectangle",
    "Replay",
    "ReportRow",
    "Result",
    "Sphere",
    "Verdict",
    "__version__",
    "analyse",
    "analyze",
    "best",
    "campaign",
    "compare",
    "convert",
    "fit",
    "load",
    "load_outline",
    "relax",
    "replay",
    "report",
    "save",
    "save_records",
    "show",
    "solve",
    "verify",
]
