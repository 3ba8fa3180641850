"""The regenerative method: a long-run average as a ratio of sums over independent cycles."""

import math

import numpy as np
from scipy.special import stdtrit

from dispatchbook._types import Floats, Ints

_MOST_STRETCH = 1.5  # a skewness from few samples is too rough to lengthen a side by more


class Ratios:
    """Running estimates of several ratios Σ cost / Σ length, taken on the same cycles."""

    def __init__(self, count: int = 1) -> None:
        self.cycles = 0
        self._mean = np.zeros(2 * count)
        self._scatter = np.zeros((2 * count, 2 * count))

    def add(self, costs: list[Floats], lengths: list[Floats]) -> "Ratios":
        """Take in more cycles: for each ratio, an array of costs and one of lengths."""
        sample = np.stack([*costs, *lengths])
        added, mean = sample.shape[1], sample.mean(axis=1)
        sample -= mean[:, None]
        shift, total = mean - self._mean, self.cycles + added
        self._scatter += np.einsum("ic,jc->ij", sample, sample)
        self._scatter += np.outer(shift, shift) * self.cycles * added / total
        self._mean += shift * added / total
        self.cycles = total
        return self

    @property
    def values(self) -> Floats:
        """The ratios."""
        costs, lengths = np.split(self._mean, 2)
        return costs / lengths

    def standard_error(self, weights: Floats | list[float]) -> float:
        """Return the standard error of Σ weights · ratios, by the delta method."""
        per_length = np.asarray(weights) / np.split(self._mean, 2)[1]
        slope = np.concatenate([per_length, -per_length * self.values])
        variance = slope @ self._scatter @ slope / (self.cycles - 1)
        return float(np.sqrt(max(variance, 0.0) / self.cycles))


def one_ratio(sums: Floats, sizes: Floats | Ints) -> tuple[float, float]:
    """Return Σ sums / Σ sizes over independent blocks, and its standard error."""
    ratio = Ratios().add([sums], [sizes.astype(float)])
    return float(ratio.values[0]), ratio.standard_error([1.0])


def interval(
    estimate: float, standard_error: float, samples: int, skewness: float = 0.0
) -> tuple[float, float]:
    """Return the 95% Student interval around an estimate made from independent samples.

    Where high values are rare, a sample that lacks them has too low a mean and too small an error
    at once. So the side to which the samples are skewed is made longer, by the cube-root
    transformation that takes the skew out of Student's t: that of Willink (2005), as cited by
    Fachada's SimOutUtils. Here the other side is never made shorter.
    """
    near = far = float(stdtrit(samples - 1, 0.975))
    if (bend := abs(skewness) / (6 * math.sqrt(samples))) > 1e-9:
        far = (1 - math.cbrt(1 - 6 * bend * (near + bend))) / (2 * bend)
        far = min(max(far, near), _MOST_STRETCH * near)
    below, above = (near, far) if skewness > 0 else (far, near)
    return estimate - below * standard_error, estimate + above * standard_error
