"""The public names. The package loads them when the first is asked for."""

from pess.analysis.report import Analysis, Comparison
from pess.api.analyse import analyse, compare
from pess.api.fit import fit
from pess.api.relax import relax
from pess.api.replay import Replay, replay
from pess.api.show import show
from pess.api.solve import solve
from pess.api.verify import Verdict, verify
from pess.campaigns.driver import CampaignStatus, campaign
from pess.campaigns.report import ReportRow, report
from pess.campaigns.submission import save_records
from pess.core import Minimum
from pess.formats import convert, load, load_outline, save
from pess.geometry.containers import Box, Circle, Cylinder, Rectangle, Sphere
from pess.geometry.outlines import Polygon, Prism
from pess.geometry.packing import Packing
from pess.pictures import thumbnail as _thumbnail
from pess.records.catalogue import best
from pess.search.fit.answer import Fit
from pess.search.result import Progress, Result
from pess.support.checks import InputError
from pess.support.version import __version__

Packing._draw = _thumbnail
analyze = analyse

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
