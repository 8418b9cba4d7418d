"""The steps of a Kalman filter. Leading axes hold a stack of filters, which step together."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Gaussian(NamedTuple):
    """The state x, of shape (..., n), and its covariance P, of shape (..., n, n)."""

    mean: Array
    covariance: Array


def predict(prior: Gaussian, mean: Array, jacobian: Array, noise: Array) -> Gaussian:
    """Move to the predicted `mean`, with P ← F P Fᵀ + Q."""
    return Gaussian(mean, jacobian @ prior.covariance @ jacobian.swapaxes(-1, -2) + noise)


def correct(
    prior: Gaussian, row: Array, measured: float, noise: float
) -> tuple[Gaussian, Array, Array]:
    """Fuse one measurement z = H x + v. Also returns the innovation and its variance S.

    Measurements with independent errors may be fused one after another, which inverts no matrix.
    """
    mean, covariance = prior
    cross = covariance @ row
    innovation, variance = measured - mean @ row, np.abs(cross @ row) + noise
    root = np.sqrt(variance)[..., None]
    scaled = cross / root  # K √S, so that P − K S Kᵀ stays exactly symmetric.
    corrected = Gaussian(mean + scaled * innovation[..., None] / root, covariance - outer(scaled))
    return corrected, innovation, variance


def mix(stack: Gaussian, weights: Array) -> Gaussian:
    """The mean and covariance of a mixture, for each row of weights over the stack."""
    mean = weights @ stack.mean
    about_mean = stack.covariance + outer(stack.mean - mean[..., None, :])
    return Gaussian(mean, np.einsum("...k,...kij->...ij", weights, about_mean))


def outer(vector: Array) -> Array:
    """The matrix v vᵀ."""
    return vector[..., :, None] * vector[..., None, :]
