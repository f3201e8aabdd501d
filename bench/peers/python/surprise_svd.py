"""Fits Surprise's SVD or SVD++, and predicts the held-out ratings."""

from functools import partial
from time import perf_counter

import numpy as np
from surprise import SVD, Dataset, Reader, SVDpp

from exchange import SETTINGS, read_ratings, report, write_floats

ALGORITHMS = {"SVD": SVD, "SVD++": partial(SVDpp, cache_ratings=True)}


def main() -> None:
    train, test = read_ratings("train").tocoo(), read_ratings("test").tocoo()
    # Gradient descent visits the ratings in the order given, so they should not come sorted.
    order = np.random.default_rng(SETTINGS["seed"]).permutation(train.nnz)
    columns = [column[order].tolist() for column in (train.row, train.col, train.data)]
    rows = [(user, movie, rating, None) for user, movie, rating in zip(*columns, strict=True)]
    reader = Reader(rating_scale=(train.data.min(), train.data.max()))
    trainset = Dataset(reader).construct_trainset(rows)

    model = ALGORITHMS[SETTINGS["algorithm"]](random_state=SETTINGS["seed"], **SETTINGS["options"])
    started = perf_counter()
    model.fit(trainset)
    report(fitSeconds=perf_counter() - started)

    pairs = zip(test.row.tolist(), test.col.tolist(), strict=True)
    write_floats("predictions", [model.predict(user, movie).est for user, movie in pairs])


if __name__ == "__main__":
    main()
