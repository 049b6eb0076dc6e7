"""補整: the ways of smoothing crude rates that 実務基準 第1節3(3) and (5) name."""

import numpy as np

from ledger.actuarial.arrays import Floats

# The standard names Greville's method and gives no coefficients. These are of his cubic nine-term formula
# (3次9項), and of the extrapolation that supplies the four values missing at each end.
_GREVILLE = (-0.040724, -0.009873, 0.118470, 0.266557, 0.331140, 0.266557, 0.118470, -0.009873, -0.040724)
_BEYOND_THE_END = (1.352613, 0.114696, -0.287231, -0.180078)

GREVILLE_TERMS = len(_GREVILLE)


def moving_average(crude: Floats, terms: int) -> Floats:
    """Centred. Towards each end the window narrows, so that a trend is not bent."""
    reach = [min(terms // 2, n, len(crude) - 1 - n) for n in range(len(crude))]
    return np.array([crude[n - r : n + r + 1].mean() for n, r in enumerate(reach)])


def greville(crude: Floats) -> Floats:
    values = list(crude)
    for _ in _BEYOND_THE_END:
        values = [np.dot(_BEYOND_THE_END, values[:4]), *values, np.dot(_BEYOND_THE_END, values[:-5:-1])]
    return np.convolve(values, _GREVILLE, mode="valid")


def least_squares(crude: Floats, weights: Floats, degree: int) -> Floats:
    """A polynomial in age, fitted with each age weighted by its members."""
    ages, seen = np.arange(len(crude)), weights > 0
    fitted = np.polynomial.Polynomial.fit(ages[seen], crude[seen], degree, w=np.sqrt(weights[seen]))
    return np.asarray(fitted(ages))
