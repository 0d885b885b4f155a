"""Packs n equal spheres into the smallest sphere it can find, exactly feasibly.

The names below are the whole public interface. Every submodule is private.
"""

from pess._campaign.driver import CampaignStatus, campaign
from pess._campaign.report import ReportRow, report, save_records
from pess._catalogue import best
from pess._checks import InputError
from pess._fit import Fit, fit
from pess._packing import Packing
from pess._pictures import show
from pess._relax import relax
from pess._result import Progress, Result
from pess._solve import Replay, replay, solve
from pess._verify import Verdict, verify
from pess._version import __version__
from pess.core import Minimum
from pess.formats import convert, load, save

__all__ = [
    "CampaignStatus",
    "Fit",
    "InputError",
    "Minimum",
    "Packing",
    "Progress",
    "Replay",
    "ReportRow",
    "Result",
    "Verdict",
    "__version__",
    "best",
    "campaign",
    "convert",
    "fit",
    "load",
    "relax",
    "replay",
    "report",
    "save",
    "save_records",
    "show",
    "solve",
    "verify",
]
