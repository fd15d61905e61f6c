"""What the simulation studies share: cells run in parallel, and results kept as CSV."""

import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import joblib
import pandas as pd
from tqdm import tqdm

RESULTS = Path(__file__).with_name("results")


def seed_of(cell: object) -> int:
    """A seed that depends on the cell alone, so any cell can be rerun by itself."""
    return zlib.crc32(repr(cell).encode())


def run_cells(
    work: Callable[[Any], list[dict[str, Any]]], cells: Sequence[Any], out: Path, keys: list[str], jobs: int
) -> None:
    """Run `work` on each cell. Its rows replace those in `out` that have the same `keys`."""
    table = pd.read_csv(out) if out.exists() else pd.DataFrame()
    out.parent.mkdir(parents=True, exist_ok=True)
    finished = joblib.Parallel(jobs, return_as="generator_unordered")(
        joblib.delayed(work)(cell) for cell in cells
    )
    for rows in tqdm(finished, total=len(cells), desc="cells"):
        table = pd.concat([table, pd.DataFrame(rows)]).drop_duplicates(keys, keep="last")
        table.sort_values(keys).to_csv(out, index=False, float_format="%.5g")
