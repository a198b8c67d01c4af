"""The two schemes that are a Cholesky factor: zeros on impact, and zeros in the long run."""

from dataclasses import dataclass

import numpy as np

from tslearn.core.arguments import Array, positions
from tslearn.core.sample import Data
from tslearn.processes.polynomials import ON_THE_CIRCLE
from tslearn.structural.recursions import largest_modulus
from tslearn.structural.scheme import AnyVAR, ReducedForm, Scheme, reduced_form
from tslearn.structural.svar import StructuralVAR, identify, read_shock_names

__all__ = ["identify_long_run", "identify_recursive"]


def _recursive_impact(sigma: Array, order: list[int]) -> Array:
    """The Cholesky factor of Σ in the given order, put back in the order of the data."""
    factor = np.linalg.cholesky(sigma[..., order, :][..., :, order])
    back = np.argsort(order)
    return factor[..., back, :][..., :, back]


def _long_run_impact(coefs: Array, sigma: Array) -> Array:
    """Θ₀ = A(1)Θ(1), where Θ(1) is the Cholesky factor of Ω = A(1)⁻¹ Σ A(1)⁻ᵀ."""
    root = np.linalg.cholesky(sigma)
    a_one = np.eye(sigma.shape[-1]) - coefs.sum(axis=-3)
    total = np.linalg.solve(a_one, root)  # Ω = total @ total′
    q, r = np.linalg.qr(total.mT)  # total @ q = r′ is lower triangular
    return root @ q * np.sign(np.diagonal(r, axis1=-2, axis2=-1))[..., None, :]


@dataclass(frozen=True)
class Recursive(Scheme):
    order: list[int]
    names: list[str]
    title = "Recursive SVAR"

    def impact(self, form: ReducedForm) -> Array:
        return _recursive_impact(form.sigma, self.order)

    def conventions(self) -> dict[str, object]:
        order = ", ".join(self.names[i] for i in self.order)
        return {"Order": f"{order} (no shock moves an earlier series on impact; each raises its own)"}


@dataclass(frozen=True)
class LongRun(Scheme):
    title = "Long-run SVAR"

    def impact(self, form: ReducedForm) -> Array:
        return _long_run_impact(form.coefs, form.sigma)

    def conventions(self) -> dict[str, object]:
        return {"Restriction": "the sum of all responses, Θ(1), is lower triangular with a positive diagonal"}


def identify_recursive(var: AnyVAR, order: Data = None, shock_names: Data = None) -> StructuralVAR:
    """Identify shocks by timing: Θ₀ is lower triangular with a positive diagonal, and Θ₀Θ₀′ = Σ.

    Parameters
    ----------
    var : the result of `fit_var` (a stack too), or a `VAR`
    order : list of names or positions, or None
        The series from slowest to fastest, by default as in the data. Whatever the order, the rows and
        columns of the result follow the data: shock j is the shock to the equation of series j.
    shock_names : list of str or None
        By default each shock has the name of its series.

    Returns
    -------
    StructuralVAR
        As from every scheme: `.impact`, `.shocks`, `.irf(horizon, cumulative)`, `.fevd(horizon, cumulative)`,
        `.historical_decomposition()`, `.bands(horizon, reps, rng)`, `.unit_effect(series)` and `.plot()`.

    Examples
    --------
    >>> model = ts.VAR([[0.5, 0.0], [0.2, 0.4]], sigma=[[4, 2], [2, 2]])
    >>> ts.identify_recursive(model).impact
    array([[2., 0.],
           [1., 1.]])
    >>> ts.identify_recursive(model).unit_effect().irf(1)[1]
    array([[0.5, 0. ],
           [0.4, 0.4]])
    """
    k = reduced_form(var).sigma.shape[-1]
    places = list(range(k)) if order is None else positions(order, var.names, "order")
    if len(places) < k:
        raise ValueError(f"order must list all {k} series, {var.names}, from the slowest to the fastest.")
    scheme = Recursive(places, var.names)
    return StructuralVAR(**identify(var, scheme, read_shock_names(shock_names, var.names)))


def identify_long_run(var: AnyVAR, shock_names: Data = None) -> StructuralVAR:
    """Identify shocks by their lasting effects: Θ(1) = A(1)⁻¹Θ₀ is lower triangular, and Θ₀Θ₀′ = Σ.

    Θ(1), the sum of all the responses, has a positive diagonal. If the first series is a growth rate, the
    first shock alone changes its level for ever, as in Blanchard and Quah's model.

    Parameters
    ----------
    var : the result of `fit_var` (a stack too), or a `VAR`
        It must be stationary. In a stack, the odd unstable fit is passed through the same formula.
    shock_names : list of str or None
        By default each shock has the name of its series.

    Returns
    -------
    StructuralVAR
        As for `identify_recursive`.

    Examples
    --------
    >>> model = ts.VAR([[0.5, 0.2], [0.1, 0.3]], sigma=[[1, 0.3], [0.3, 1]])
    >>> ts.identify_long_run(model).impact.round(4)
    array([[ 0.9699, -0.2435],
           [ 0.5232,  0.8522]])
    """
    require_long_run(reduced_form(var).coefs)
    return StructuralVAR(**identify(var, LongRun(), read_shock_names(shock_names, var.names)))


def require_long_run(coefs: Array) -> None:
    """Refuse a VAR whose responses have no sum, or a stack in which that is the rule."""
    size = np.median(largest_modulus(coefs))
    if size >= 1 - ON_THE_CIRCLE:
        raise ValueError(
            f"The VAR is not stationary (an eigenvalue has modulus {size:.4g}), so its responses have no "
            "sum to restrict. Put series with unit roots into the VAR as differences."
        )
