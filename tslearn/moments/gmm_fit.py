"""From moment conditions to estimates: the steps of GMM, its standard errors and the J test."""

from dataclasses import dataclass, replace

import numpy as np

from tslearn.core.arguments import Array
from tslearn.core.covariance import Omega
from tslearn.core.display import Summary, show_pvalue
from tslearn.core.inference import Estimates, HypothesisTest, inference_notes, wald_statistic
from tslearn.core.reference import Normal, Student, describe_wald
from tslearn.core.sample import Data, Span, plain
from tslearn.moments.conditions import Conditions, inverse_root
from tslearn.moments.descent import Terms, descend, is_stationary, valleys
from tslearn.robust.low_frequency import Hotelling

METHODS = {
    "one-step": "One-step GMM",
    "two-step": "Two-step GMM",
    "iterated": "Iterated GMM",
    "cue": "Continuously updated GMM",
}
_MOST_ROUNDS = 300
_RIVAL = 3.84  # a second minimum this close in height cannot be told from the first by a 5% test
_FAR = 3  # standard errors


def _reweight(conditions: Conditions, theta: Array) -> tuple[Array, Array]:
    """One efficient step: estimate Ω at θ, then minimise with its inverse as the weight."""
    root = inverse_root(conditions.omega(theta).value)
    return conditions.minimise(root, theta), root


def _sandwich(jacobian: Array, root: Array, omega: Array) -> Array:
    """V = (G′WG)⁻¹ G′WΩWG (G′WG)⁻¹ with W = C′C."""
    q, r = np.linalg.qr(root @ jacobian)
    influence = np.linalg.solve(r, q.mT @ root)  # (G′WG)⁻¹G′W
    return influence @ omega @ influence.mT


@dataclass(frozen=True, repr=False, eq=False)
class GMMFit(Estimates):
    """GMM estimates, with the test of the overidentifying restrictions and a report on the search."""

    method: str
    j_test: HypothesisTest
    converged: Data
    warnings: tuple[str, ...]
    _notes: dict[str, object]

    def _summary(self) -> Summary:
        test, notes = self.j_test, self._notes | inference_notes(self._omega)
        if test.reference == "none":
            notes["J test"] = test.null
        elif np.ndim(test.stat):
            notes["J test"] = f"rejects at 5% in {np.mean(test.pvalue < 0.05):.1%} of the samples"
        else:
            notes["J test"] = f"{test.stat:.2f}, p-value {show_pvalue(test.pvalue)}, from {test.reference}"
        notes["Sample"] = self.sample
        if self.warnings:
            notes["Warning"] = "; ".join(self.warnings)
        return Summary(METHODS[self.method], self._table(), notes)


@dataclass(frozen=True, eq=False)
class Solution:
    """Where the minimisation ended, and the root of the weight that was in force there."""

    theta: Array
    root: Array
    converged: Array
    warnings: list[str]


def solve(conditions: Conditions, method: str, root: Array, start: Array, n: int) -> Solution:
    """The first step, and as many efficient ones as the method takes. The CUE starts from two steps."""
    theta, settled = conditions.minimise(root, start), np.array(True)
    for _ in range({"one-step": 0, "iterated": _MOST_ROUNDS}.get(method, 1)):
        previous = theta
        theta, root = _reweight(conditions, previous)
        if method == "iterated":
            move = root @ conditions.jacobian(theta) @ (theta - previous)[..., None]
            settled = n * (move**2).sum(axis=(-2, -1)) < 1e-11  # in squared standard errors
            if settled.all():
                break
    where = f" in {np.sum(~settled)} of the samples" if settled.ndim else ""
    warning = f"the iteration had not settled after {_MOST_ROUNDS} rounds{where}"
    return Solution(theta, root, settled & np.ones(theta.shape[:-1], bool), [warning] * (not settled.all()))


def _objective(conditions: Conditions, method: str, root: Array, n: int) -> Terms:
    """The function of θ whose sum of squares is T ḡ′Wḡ. The CUE renews W = root′root at each θ."""

    def terms(theta: Array) -> Array:
        try:
            weight = inverse_root(conditions.omega(theta).value) if method == "cue" else root
        except ValueError:  # no Ω̂ here, so the search must step back
            return np.full(len(root), np.nan)
        return np.sqrt(n) * weight @ conditions.mean(theta)

    return terms


def search_around(conditions: Conditions, method: str, found: Solution, names: list[str], n: int) -> Solution:
    """Minimise the final objective from several starts, and report any trouble."""
    omega, root = conditions.omega(found.theta).value, found.root
    covariance = _sandwich(_identified_jacobian(conditions, found.theta, omega, names), root, omega) / n
    if method == "one-step":  # put the objective on the scale of a χ² statistic
        root = root * np.sqrt(len(root) / np.trace(root @ omega @ root.T))

    terms = _objective(conditions, method, root, n)

    def is_far(a: Array, b: Array, distance: float) -> bool:
        return bool((np.abs(a - b) > distance * np.sqrt(np.diag(covariance))).any())

    def is_minimum(point: Array) -> bool:
        return is_stationary(terms, point, conditions.units(point))

    ends = valleys(terms, found.theta, covariance, conditions.units(found.theta))
    (height, theta), (least, lowest) = ends[0], min(ends, key=lambda end: end[0])
    trouble = []
    if least < height - 1e-4 and is_far(lowest, theta, 0.5):
        place = ", ".join(f"{value:.3g}" for value in lowest)
        if method == "cue" and is_minimum(theta):  # remote minima of the CUE come from a huge Ω̂(θ)
            trouble.append(f"this minimum is the one reached from two steps, but ({place}) is lower")
        else:
            theta = descend(terms, lowest, conditions.units(lowest))
            trouble.append("searches from different starts end at different points, and the lowest is shown")
    elif any(other < height + _RIVAL and is_far(end, theta, 0.5) for other, end in ends):
        trouble.append("searches from different starts end at different points that fit nearly as well")
    if not (converged := is_minimum(theta)):
        trouble.append("the search stopped short of a minimum, at a boundary or on a flat stretch")
    if method == "cue":
        if is_far(theta, found.theta, _FAR):
            trouble.append(f"it lies over {_FAR} two-step standard errors from the two-step estimate")
        if trouble:
            trouble = [f"the CUE is unstable: {'; '.join(trouble)}. Check the J test, and see ts.s_set"]
        root = inverse_root(conditions.omega(theta).value)
    return Solution(theta, root, found.converged & converged, found.warnings + trouble)


def _identified_jacobian(conditions: Conditions, theta: Array, omega: Array, names: list[str]) -> Array:
    """G, refused if its columns are dependent."""
    jacobian = conditions.jacobian(theta)
    r = np.linalg.qr(inverse_root(omega) @ jacobian)[1]
    dependent = np.abs(np.diagonal(r, axis1=-2, axis2=-1)) <= 1e-9 * np.linalg.norm(r, axis=-2)
    for *_, j in np.argwhere(dependent)[:1]:
        raise ValueError(
            f"The model is not identified where the search ended: {names[j]} has no effect on the moments, "
            "or none that the parameters before it cannot mimic. Fix or drop it, or try another start."
        )
    return jacobian


def infer(
    conditions: Conditions, method: str, found: Solution, names: list[str], sample: Span
) -> tuple[Array, Omega, HypothesisTest, list[str]]:
    """The covariance of θ̂, its reference law, the J test, and all the warnings."""
    n, omega, mean = sample.n_obs, conditions.omega(found.theta), conditions.mean(found.theta)
    jacobian = _identified_jacobian(conditions, found.theta, omega.value, names)
    root, spare = inverse_root(omega.value), mean.shape[-1] - len(names)
    covariance = _sandwich(jacobian, found.root if method == "one-step" else root, omega.value) / n
    if not spare:
        stat = np.zeros(mean.shape[:-1])
    elif method == "one-step":  # the combinations of the moments that θ cannot move
        fixed = np.linalg.qr(root @ jacobian, mode="complete")[0][..., len(names) :].mT @ root
        stat = n * wald_statistic((fixed @ mean[..., None])[..., 0], fixed @ omega.value @ fixed.mT)
    else:
        stat = n * ((found.root @ mean[..., None]) ** 2).sum(axis=(-2, -1))
    test, warnings, law = _j_test(stat, spare, omega, sample), found.warnings, omega.reference
    if spare and method != "one-step" and isinstance(law, Hotelling):
        # Hwang and Sun's allowance for the noise in the weight.
        covariance = covariance * ((law.df + stat) / (law.df - spare))[..., None, None]
        description = f"{omega.description}; scaled by (ν + J)/(ν − {spare}) for the estimated weight"
        omega = replace(omega, description=description, reference=Hotelling(law.df - spare))
    elif spare and method != "one-step" and not isinstance(law, Normal | Student):
        warnings = [
            *warnings,
            "these critical values ignore the noise in the weight, so intervals are too short; "
            "ts.EWC, ts.EWP and method='one-step' do not have this fault",
        ]
    return covariance, omega, test, warnings


def _j_test(stat: Array, spare: int, omega: Omega, sample: Span) -> HypothesisTest:
    law = Normal() if isinstance(omega.reference, Student) else omega.reference
    if spare:
        pvalue, null = law.pvalue(stat, spare), "the moments have mean zero at some θ"
        reference = f"χ²({spare})" if law == Normal() else describe_wald(law, spare)
    else:
        pvalue, null, reference = np.ones_like(stat), "nothing to test: as many moments as parameters", "none"
    return HypothesisTest(
        f"J test of {spare} overidentifying restriction{'s' * (spare != 1)}",
        plain(stat),
        plain(pvalue),
        null,
        reference,
        sample,
        {"Variance": omega.description},
    )


def describe(method: str, m: int, p: int, first_weight: str, centred: bool) -> dict[str, object]:
    """The conventions of a fit, in words."""
    weight = {
        "one-step": first_weight,
        "two-step": f"Ω̂⁻¹ at a first step weighted by {first_weight}; Ω̂ is renewed for the standard errors",
        "iterated": "Ω̂⁻¹ at the estimate, by iteration",
        "cue": "Ω̂(θ)⁻¹ at each θ",
    }[method]
    variance = "Ω̂ from centred moments" if centred else "Ω̂ for homoskedastic errors"
    return {"Moments": f"{m} for {p} parameter{'s' * (p > 1)}; {variance}", "Weight": weight}
