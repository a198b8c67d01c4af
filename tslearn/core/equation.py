"""The data of one regression equation, checked and arranged for a single sample or a stack."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tslearn.core.arguments import Array
from tslearn.core.factorisation import side_by_side
from tslearn.core.inputs import align
from tslearn.core.sample import Data, Sample, plain


@dataclass(frozen=True, eq=False)
class Equation:
    """An outcome and named blocks of regressors, on common dates."""

    outcome: Sample
    blocks: dict[str, Sample]
    came_flat: bool  # the outcome was (..., T), beside regressors of shape (..., T, k)

    @property
    def y(self) -> Array:
        """The outcome as (..., T, 1). Several columns are as many separate regressions."""
        return self.outcome.separate if self._by_column else self.outcome.values

    @property
    def _by_column(self) -> bool:
        return self.outcome.values.shape[-1] > 1

    @property
    def _is_labelled(self) -> bool:
        samples = [self.outcome, *self.blocks.values()]
        return any(s.columns is not None for s in samples) and all(s.values.ndim == 2 for s in samples)

    def design(self, *blocks: str, intercept: bool) -> tuple[Array, list[str]]:
        """The named blocks side by side, after a column of ones if asked, with their column names."""
        present = [self.blocks[name] for name in blocks if name in self.blocks]
        ones, columns = np.ones((self.outcome.n_obs, int(intercept))), [block.values for block in present]
        x = columns[0] if len(columns) == 1 and not intercept else side_by_side(ones, *columns)
        names = ["intercept"] * intercept + [name for block in present for name in block.names]
        return (x[..., None, :, :] if self._by_column else x), names

    def per_coefficient(self, values: Array, names: list[str]) -> Data:
        """Label (..., k)."""
        if not self._is_labelled:
            return values
        return (
            pd.DataFrame(values, self.outcome.names, names) if self._by_column else pd.Series(values, names)
        )

    def per_pair(self, values: Array, names: list[str]) -> Data:
        """Label (..., k, k)."""
        return pd.DataFrame(values, names, names) if self._is_labelled and values.ndim == 2 else values

    def per_date(self, values: Array) -> Data:
        """Give (..., T, 1) the shape and the dates of the outcome."""
        values = values[..., 0].mT if self._by_column else values
        if self.came_flat:
            return values[..., 0]
        return self.outcome.per_row(values, self.outcome.index) if values.ndim == 2 else values

    def per_sample(self, values: Array) -> Data:
        """Label one number for each sample."""
        if self._by_column and self._is_labelled:
            return pd.Series(values, self.outcome.names)
        return plain(values)


def read_equation(y: Data, **blocks: Data) -> Equation:
    """Check and align an outcome with its regressors. Blocks that are None are left out."""
    blocks = {name: block for name, block in blocks.items() if block is not None}
    stacks = [
        block.shape[:-1] for block in blocks.values() if isinstance(block, np.ndarray) and block.ndim > 2
    ]

    def is_flat(data: Data) -> bool:
        return isinstance(data, np.ndarray) and data.shape in stacks

    samples = align({name: a[..., None] if is_flat(a) else a for name, a in {"y": y, **blocks}.items()})
    return Equation(samples.pop("y"), samples, is_flat(y))
