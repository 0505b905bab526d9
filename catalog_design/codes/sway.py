"""Stability as a whole: EN 1993-1-1:2005 5.2 and 5.3.2, and EN 1998-1:2004 4.4.2.2."""

import math

# 5.2.1(3): from these values of alpha_cr up, a first-order analysis is enough.
FIRST_ORDER_ELASTIC = 10.0
FIRST_ORDER_PLASTIC = 15.0
# 5.2.2(5): the least alpha_cr at which sway effects may be amplified.
LEAST_ALPHA = 3.0
# 5.3.2(3): the basic value of the sway imperfection.
BASIC_TILT = 1 / 200
# 5.3.2(6): a member with a rigid end needs its bow above this share of its pin-ended Euler load.
BOWED_SHARE_OF_EULER = 0.25
# 5.3.3(4): the share of a member's compression that acts across it at a joint.
BRACING_SHARE = 1 / 100
# 4.4.2.2(2) and (3): theta up to which second order may be ignored, and may be amplified.
NEGLIGIBLE_THETA = 0.1
LARGEST_THETA = 0.2


def sway_tilt(height: float) -> float:
    """Equation 5.5, with alpha_m = 1: which columns count for it would depend on the design."""
    return min(1.0, max(2 / 3, 2 / math.sqrt(height))) * BASIC_TILT
