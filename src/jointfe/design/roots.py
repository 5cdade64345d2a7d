"""A bracketed root finder. Importing scipy.optimize would take longer than a whole check."""

from collections.abc import Callable


def find_root(function: Callable[[float], float], low: float, high: float) -> float:
    """The root between two points where `function` has opposite signs, by Ridders' method."""
    at_low, at_high = function(low), function(high)
    if at_low == 0 or at_high == 0:
        return low if at_low == 0 else high
    if (at_low > 0) == (at_high > 0):
        raise ArithmeticError("the root is not bracketed")
    root = low
    for _ in range(100):
        middle = (low + high) / 2
        at_middle = function(middle)
        shift = (middle - low) * at_middle / (at_middle**2 - at_low * at_high) ** 0.5
        previous, root = root, middle + (shift if at_low > 0 else -shift)
        at_root = function(root)
        if at_root == 0 or abs(root - previous) <= 1e-13 * abs(root):
            break
        if (at_root > 0) != (at_middle > 0):
            low, at_low, high, at_high = middle, at_middle, root, at_root
        elif (at_root > 0) != (at_low > 0):
            high, at_high = root, at_root
        else:
            low, at_low = root, at_root
    return root
