"""Our time beside the peers', in one run: `python -m benchmarks.peers`.

Our side starts from lists of cells that the cache has not seen, and ends with the worksheet
function's result. Each peer gets its own kind of input ready made, outside the timing.
"""

import statistics
import subprocess
import sys
import warnings
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any, NamedTuple

import chainladder
import numpy as np
import pandas as pd
import pyarrow
from ibnr import methods as ibnr
from riskpy import reserving as riskpy

from benchmarks.common import machine, made_up_triangle, median_seconds
from xlreserve import udfs
from xlreserve.aliases import Cells, Floats
from xlreserve.functions.cache import CACHE

Work = Callable[[], Any]
Prepare = Callable[[Cells], Work]
DRAWS, RATE, VOLATILITY = 10_000, 0.03, 0.02


def amounts(cells: Cells) -> Floats:
    return np.array([row[1:] for row in cells[1:]], dtype=float)


def long_table(cells: Cells) -> dict[str, Any]:
    values = amounts(cells)
    origins, ages = np.nonzero(~np.isnan(values))
    return {
        "origin_period": origins + 1901,
        "dev_lag": 12 * (ages + 1),
        "value": values[origins, ages],
    }


def for_chainladder(cells: Cells) -> Any:
    table = pd.DataFrame(long_table(cells))
    table["valuation"] = (table.origin_period + table.dev_lag // 12 - 1).astype(str) + "-12-31"
    table["origin"] = table.origin_period.astype(str) + "-01-01"
    return chainladder.Triangle(table, "origin", "valuation", ["value"], cumulative=True)


def chainladder_bootstrap(triangle: Any) -> Any:
    samples = chainladder.BootstrapODPSample(n_sims=DRAWS, random_state=1).fit_transform(triangle)
    return chainladder.Chainladder().fit(samples).ibnr_


def numpy_simulation(values: Floats, draws: int = 100_000) -> float:
    """The lognormal model's discounted 99.5% point, as one would simulate it in plain numpy."""
    size, rng = len(values), np.random.default_rng(1)
    origins, ages = np.indices(values.shape).reshape(2, -1)
    design = np.hstack([np.eye(size)[origins], np.eye(size)[ages, 1:]])
    past, periods = origins + ages < size, (origins + ages - size)[origins + ages >= size]
    logs = np.log(np.diff(values, prepend=0).ravel()[past])
    estimates, squares = np.linalg.lstsq(design[past], logs, rcond=None)[:2]
    variance = squares[0] / (past.sum() - len(estimates))
    root = np.linalg.cholesky(variance * np.linalg.inv(design[past].T @ design[past]))
    parameters = estimates + rng.standard_normal((draws, len(estimates))) @ root.T
    times = np.arange(size - 1) + 0.5
    steps = VOLATILITY * np.sqrt(np.diff(times, prepend=0)) * rng.standard_normal((draws, size - 1))
    returns = steps.cumsum(axis=1) + (np.log1p(RATE) + VOLATILITY**2 / 2) * times
    noise = np.sqrt(variance) * rng.standard_normal((draws, len(periods)))
    totals = np.exp(parameters @ design[~past].T + noise - returns[:, periods]).sum(axis=1)
    return float(np.quantile(totals, 0.995))


def ours(function: Callable[..., Any], *arguments: Any) -> Prepare:
    def prepare(cells: Cells) -> Work:
        CACHE.clear()
        return partial(function, cells, *arguments)

    return prepare


def after_a_first_formula(cells: Cells) -> Work:
    ours(udfs.RESERVE_QUANTILE, 0.995)(cells)()
    return partial(udfs.RESERVE_QUANTILE, [list(row) for row in cells], 0.75)


def peer(work: Callable[..., Any], convert: Callable[[Cells], Any], **keywords: Any) -> Prepare:
    return lambda cells: partial(work, convert(cells), **keywords)


def arrow(cells: Cells) -> Any:
    return pyarrow.table(long_table(cells))


class Race(NamedTuple):
    work: str
    size: int
    target: float
    ours: Prepare
    peers: dict[str, Prepare]


MACK = {
    "open-riskpy": peer(riskpy.mack_chain_ladder, amounts),
    "ibnr": peer(ibnr.mack, arrow),
    "chainladder": peer(lambda t: chainladder.MackChainladder().fit(t).summary_, for_chainladder),
}
BOOTSTRAP = {
    "open-riskpy": peer(riskpy.bootstrap_chain_ladder, amounts, n=DRAWS, seed=1),
    "ibnr": peer(ibnr.odp_bootstrap, arrow, n_draws=DRAWS, seed=1),
}
SMALL_BOOTSTRAP = BOOTSTRAP | {"chainladder": peer(chainladder_bootstrap, for_chainladder)}
GAMMA = {"ibnr": peer(ibnr.tweedie_glm, arrow, power=2)}
SIMULATION = {"numpy, 100,000 draws": peer(numpy_simulation, amounts)}
OUR_BOOTSTRAP = ours(udfs.RESERVE_QUANTILE, 0.995, "odp", "bootstrap")
LOGNORMAL = partial(ours, udfs.RESERVE_QUANTILE, 0.995, "lognormal")
FIRST_FORMULA = {"our first formula": ours(udfs.RESERVE_QUANTILE, 0.995)}

RACES = [
    Race("Mack summary", 10, 1, ours(udfs.RESERVE_SUMMARY), MACK),
    Race("Mack summary", 120, 1, ours(udfs.RESERVE_SUMMARY), MACK),
    Race("ODP bootstrap, 10,000 draws", 10, 4, OUR_BOOTSTRAP, SMALL_BOOTSTRAP),
    Race("ODP bootstrap, 10,000 draws", 40, 5, OUR_BOOTSTRAP, BOOTSTRAP),
    Race("Gamma GLM with MSEP", 40, 3, ours(udfs.RESERVE_MSEP, "gamma"), GAMMA),
    Race(
        "Lognormal 99.5%, `analytic`", 10, 20, LOGNORMAL("analytic", RATE, VOLATILITY), SIMULATION
    ),
    Race("Lognormal 99.5%, `lower`", 10, 100, LOGNORMAL("lower", RATE, VOLATILITY), SIMULATION),
    Race("A further percentile, cached", 10, 3, after_a_first_formula, FIRST_FORMULA),
]


def timed(prepare: Prepare, size: int) -> float:
    def fresh(seed: int) -> Work:
        return prepare(made_up_triangle(size, seed))

    repeats = int(np.clip(0.5 / median_seconds(fresh, 1), 3, 200))
    return median_seconds(fresh, repeats)


def extra_import_seconds() -> float:
    script = (
        "import time, xlwings; start = time.perf_counter(); import xlreserve.udfs; "
        "print(time.perf_counter() - start)"
    )
    runs = (subprocess.check_output([sys.executable, "-c", script]) for _ in range(7))
    return statistics.median(map(float, runs))


def main() -> None:
    warnings.simplefilter("ignore")
    print(
        machine(), *(f"{n} {version(n)}" for n in ("open-riskpy", "ibnr", "chainladder")), sep="; "
    )
    print("\n| Work | Size | Ours, ms | Fastest peer | Its ms | Ratio | Target |")
    print("|---|---|--:|---|--:|--:|--:|")
    missed = False
    for race in RACES:
        first = {name: timed(prepare, race.size) for name, prepare in race.peers.items()}
        name = min(first, key=first.__getitem__)
        # In turns, so that a machine whose speed drifts favours neither side.
        sides = (race.ours, race.peers[name])
        own, best = np.median(
            [[timed(side, race.size) for side in sides] for _ in range(5)], axis=0
        )
        missed |= best / own < race.target
        print(
            f"| {race.work} | {race.size} x {race.size} | {1000 * own:.3g} | {name} "
            f"| {1000 * best:.4g} | {best / own:.1f} | {race.target:g} |",
            flush=True,
        )
    extra = extra_import_seconds()
    print(f"\nImporting xlreserve.udfs takes {extra:.2f} s more than importing xlwings.")
    sys.exit("A target was missed." if missed or extra > 0.3 else 0)


if __name__ == "__main__":
    main()
