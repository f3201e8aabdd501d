"""The peer's end of support/exchange.ts: arrays in a folder, settings and report as JSON."""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix

FOLDER = Path(sys.argv[1])
SETTINGS = json.loads(sys.argv[2])


def read_indexes(name: str) -> NDArray[np.int32]:
    return np.fromfile(FOLDER / name, dtype=np.int32)


def read_floats(name: str) -> NDArray[np.float32]:
    return np.fromfile(FOLDER / name, dtype=np.float32)


def read_ratings(name: str) -> csr_matrix:
    """A row per user, with its entries in Usher's order."""
    parts = (
        read_floats(f"{name}.values"),
        read_indexes(f"{name}.columns"),
        read_indexes(f"{name}.offsets"),
    )
    return csr_matrix(parts, shape=read_indexes("shape"))


def write_indexes(name: str, values: ArrayLike) -> None:
    np.asarray(values, dtype=np.int32).tofile(FOLDER / name)


def write_floats(name: str, values: ArrayLike) -> None:
    np.asarray(values, dtype=np.float32).tofile(FOLDER / name)


def report(**figures: object) -> None:
    (FOLDER / "report.json").write_text(json.dumps(figures))
