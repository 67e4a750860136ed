"""Linear regression with a normal respondent intercept, whose likelihood has a closed form."""

import numpy as np

from estimation.engine.likelihoods.base import Evaluation, Likelihood, Parameter, side_by_side
from estimation.engine.likelihoods.cells import Cells, cross
from estimation.engine.likelihoods.kernels import LOG_ROOT_2PI
from estimation.engine.terms import Array

SIGMA = Parameter("sigma", shown="exp", auxiliary=True)
INTERCEPT_SD = Parameter("respondent sd", shown="abs", auxiliary=True)


def least_squares(x: Array, y: Array, mass: Array) -> tuple[Array, float]:
    """Coefficients and the log of the residual standard deviation."""
    beta = np.linalg.lstsq(cross(x, mass), x.T @ (mass * y), rcond=None)[0]
    return beta, 0.5 * np.log(max(mass @ (y - x @ beta) ** 2 / mass.sum(), 1e-30))


class PanelNormal(Likelihood):
    """A person's residuals split into their mean, with variance (σ² + nτ²)/n, and n − 1 deviations with σ²."""

    def __init__(self, coefficients: list[Parameter], cells: Cells, x: Array, y: Array) -> None:
        self.parameters = [*coefficients, SIGMA, INTERCEPT_SD]
        self.cells, self.x, self.y = cells, x, y
        self.n = cells.counts.sum(axis=1)
        self.mean_x = cells.counts @ x / self.n[:, None]

    def start(self, weights: Array) -> Array:
        beta, log_sd = least_squares(self.x, self.y, self.cells.mass(weights))
        return np.array([*beta, log_sd - 0.25, 0.6 * np.exp(log_sd)])

    def design(self) -> Array:
        return side_by_side(cross(self.x, self.cells.mass()), np.eye(2))

    def evaluate(self, theta: Array, weights: Array, derivatives: bool = True) -> Evaluation:
        counts, n, tau = self.cells.counts, self.n, theta[-1]
        v = np.exp(2 * theta[-2])
        m = v + n * tau**2
        residual = self.y - self.x @ theta[:-2]
        total = counts @ residual
        between = total**2 / n
        within = counts @ residual**2 - between
        values = -n * LOG_ROOT_2PI - 0.5 * ((n - 1) * np.log(v) + np.log(m) + within / v + between / m)
        if not derivatives:
            return Evaluation(values)

        x_between = self.mean_x * total[:, None]
        x_within = counts @ (self.x * residual[:, None]) - x_between
        by_v, by_m = 0.5 * (within / v - (n - 1)) / v, 0.5 * (between / m - 1) / m
        by_vv, by_mm = (0.5 * (n - 1) - within / v) / v**2, (0.5 - between / m) / m**2
        scores = np.column_stack([x_within / v + x_between / m[:, None], 2 * v * (by_v + by_m), 2 * n * tau * by_m])

        upper = np.zeros((len(theta), len(theta)))
        upper[:-2, :-2] = (
            cross(self.mean_x, weights * n * (1 / v - 1 / m)) - cross(self.x, self.cells.mass(weights)) / v
        )
        upper[:-2, -2] = -2 * (weights @ x_within / v + (weights * v / m**2) @ x_between)
        upper[:-2, -1] = -2 * tau * (weights * n / m**2) @ x_between
        upper[-2, -2] = 4 * v * weights @ (v * (by_vv + by_mm) + by_v + by_m)
        upper[-2, -1] = 4 * v * tau * weights @ (n * by_mm)
        upper[-1, -1] = weights @ (4 * (n * tau) ** 2 * by_mm + 2 * n * by_m)
        return Evaluation(values, scores, np.triu(upper) + np.triu(upper, 1).T)
