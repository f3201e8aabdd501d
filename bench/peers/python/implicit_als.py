"""Fits implicit's ALS on who rated what, and lists the best unrated movies of the given users."""

from time import perf_counter

from implicit.cpu.als import AlternatingLeastSquares
from threadpoolctl import threadpool_limits

from exchange import SETTINGS, read_indexes, read_ratings, report, write_indexes


def main() -> None:
    rated = read_ratings("train")
    rated.data[:] = 1
    iteration_seconds: list[float] = []

    # implicit runs its own threads, and warns that BLAS threads beside them slow it severely.
    with threadpool_limits(1, "blas"):
        model = AlternatingLeastSquares(
            factors=SETTINGS["rank"],
            regularization=SETTINGS["penalty"],
            alpha=SETTINGS["confidence"],
            iterations=SETTINGS["iterations"],
            use_cg=True,
            num_threads=SETTINGS["threads"],
            random_state=SETTINGS["seed"],
        )
        started = perf_counter()
        model.fit(
            rated,
            show_progress=False,
            callback=lambda _iteration, seconds, _loss: iteration_seconds.append(seconds),
        )
        fit_seconds = perf_counter() - started

        users = read_indexes("users")
        lists, _scores = model.recommend(users, rated[users], N=SETTINGS["listLength"])

    write_indexes("lists", lists)
    report(fitSeconds=fit_seconds, iterationSeconds=iteration_seconds)


if __name__ == "__main__":
    main()
