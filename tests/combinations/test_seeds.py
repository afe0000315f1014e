"""Random combinations of features. A seed gives one case, and one property that it must have.

TERCET_SEEDS=1000-1999 runs that range of seeds instead, and TERCET_PROPERTIES=rest,wind keeps those
of some properties.
"""

import os

import pytest

from properties import PROPERTIES
from random_case import Case

QUICK, ALL = 48, len(PROPERTIES)


def seeds():
    chosen = os.environ.get("TERCET_SEEDS")
    ends = [int(end) for end in (chosen or f"0-{ALL - 1}").split("-")]
    names = os.environ.get("TERCET_PROPERTIES", "").split(",")
    for seed in range(ends[0], ends[-1] + 1):
        check = PROPERTIES[seed % len(PROPERTIES)]
        if names == [""] or check.__name__ in names:
            yield pytest.param(seed, check, id=f"{seed}-{check.__name__}",
                               marks=() if chosen or seed < QUICK else pytest.mark.long)


@pytest.mark.parametrize("seed, check", seeds())
def test_property(tercet, seed, check):
    check(Case(seed, tercet))
