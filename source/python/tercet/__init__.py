"""Runs Tercet, and reads its results into NumPy arrays.

    result = tercet.run("case.prm", set={"Definitions/mach": 3}, ranks=2)
    result = tercet.load("output/case")
    rho = result.frame(-1).grid("rho")
"""

from ._errors import ResultError, RunError, RunWarning
from ._frame import Frame
from ._program import run
from ._result import Result, load

__all__ = ["Frame", "Result", "ResultError", "RunError", "RunWarning", "load", "run"]
