"""Results as data frames and CSV files."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from probing_lab import _csv
from probing_lab._checks import flag

if TYPE_CHECKING:
    from pandas import DataFrame

    from probing_lab.simulation.result import Result


class Exportable:
    """One or more results, as a long table that names its settings in every row."""

    def _results(self) -> Sequence["Result"]:
        raise NotImplementedError

    def to_frame(self, *, each_run: bool = False) -> "DataFrame":
        """A pandas data frame with a row for each recorded horizon `t`.

        Its columns are policy, environment, n, k, rho, constraint, seed, runs, t, mean and stderr.
        With `each_run` it has a row for each run too, and run and regret replace the last two.
        """
        import pandas  # slow to import, and a simulation doesn't need it

        flag("each_run", each_run)
        frames = [pandas.DataFrame(_columns(result, each_run)) for result in self._results()]
        return pandas.concat(frames, ignore_index=True)

    def to_csv(
        self, path: _csv.Path | None = None, *, each_run: bool = False, overwrite: bool = False
    ) -> str | None:
        """Write the table of `to_frame` to a new file or, without a path, return it as text."""
        frame = self.to_frame(each_run=each_run)
        return _csv.write(path, frame.columns, frame.itertuples(index=False), overwrite=overwrite)


def _columns(result: "Result", each_run: bool) -> dict[str, Any]:
    runs, horizons = result.regret.shape
    settings = {
        "policy": repr(result.policy),
        "environment": repr(result.environment),
        "n": result.environment.n,
        "k": result.k,
        "rho": result.rho,
        "constraint": repr(result.constraint) if result.constraint else "none",
        "seed": result.seed,
        "runs": runs,
    }
    if not each_run:
        return {**settings, "t": result.t, "mean": result.mean, "stderr": result.stderr}
    t, run = np.tile(result.t, runs), np.repeat(np.arange(runs), horizons)
    return {**settings, "t": t, "run": run, "regret": result.regret.ravel()}
