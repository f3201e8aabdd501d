"""Finds each query's top users with faiss, flat and HNSW, over dense profiles of length 1."""

from statistics import median
from time import perf_counter

import faiss
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

from exchange import SETTINGS, read_floats, read_indexes, report, write_indexes

Vectors = NDArray[np.float32]
Indexes = NDArray[np.int32]

WIDTH = SETTINGS["width"]
COUNT = SETTINGS["count"]
WARM_UP_QUERIES = 5


def dense_profiles(users: Indexes) -> Vectors:
    vectors = read_floats("vectors").reshape(-1, WIDTH)
    offsets, columns = read_indexes("likes.offsets"), read_indexes("likes.columns")
    ones = np.ones(len(columns), dtype=np.float32)
    likes = csr_matrix((ones, columns, offsets), shape=(len(offsets) - 1, len(vectors)))
    profiles = likes[users] @ vectors
    faiss.normalize_L2(profiles)
    return profiles


def search_singly(index: faiss.Index, queries: Vectors) -> tuple[float, Indexes]:
    """The median seconds of one query, and the places that each found."""
    index.search(queries[:WARM_UP_QUERIES], COUNT)
    seconds, found = [], []
    for query in queries:
        started = perf_counter()
        _similarities, places = index.search(query[np.newaxis], COUNT)
        seconds.append(perf_counter() - started)
        found.append(places[0])
    return median(seconds), np.array(found, dtype=np.int32)


def measure_flat(queries: Vectors) -> dict[str, float]:
    users = read_indexes("users")
    profiles = dense_profiles(users)
    index = faiss.IndexFlatIP(WIDTH)
    index.add(profiles)
    single_seconds, places = search_singly(index, queries)
    write_indexes("flat", users[places])

    started = perf_counter()
    index.search(queries, COUNT)
    batch_seconds = (perf_counter() - started) / len(queries)

    # faiss spreads its threads over queries. Shards let a single query use every core.
    shards = faiss.IndexShards(WIDTH, True)
    for _ in range(SETTINGS["threads"]):
        shards.add_shard(faiss.IndexFlatIP(WIDTH))
    shards.add(profiles)
    return {
        "singleSeconds": single_seconds,
        "shardedSeconds": search_singly(shards, queries)[0],
        "batchSeconds": batch_seconds,
        "bytes": index.ntotal * index.code_size,
    }


def measure_hnsw(queries: Vectors) -> dict[str, object]:
    users = read_indexes("sample")
    profiles = dense_profiles(users)
    index = faiss.IndexHNSWFlat(WIDTH, SETTINGS["links"], faiss.METRIC_INNER_PRODUCT)
    index.hnsw.efConstruction = SETTINGS["efConstruction"]
    started = perf_counter()
    index.add(profiles)
    build_seconds = perf_counter() - started

    search_seconds = []
    for ef in SETTINGS["efSearch"]:
        index.hnsw.efSearch = ef
        seconds, places = search_singly(index, queries)
        search_seconds.append(seconds)
        write_indexes(f"hnsw-{ef}", np.where(places < 0, -1, users[places]))
    return {"buildSeconds": build_seconds, "searchSeconds": search_seconds}


def main() -> None:
    faiss.omp_set_num_threads(SETTINGS["threads"])
    queries = read_floats("queries").reshape(-1, WIDTH)
    report(flat=measure_flat(queries), hnsw=measure_hnsw(queries))


if __name__ == "__main__":
    main()
