"""Fits Spark MLlib's ALS on ratings, and predicts the held-out ones."""

import os
from time import perf_counter

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray
from pyspark.ml.recommendation import ALS
from pyspark.sql import DataFrame, SparkSession

from exchange import FOLDER, SETTINGS, read_ratings, report, write_floats

LOOPBACK = "127.0.0.1"


def start_spark() -> SparkSession:
    # MLlib's guide advises one BLAS thread for each task.
    os.environ.update(SPARK_LOCAL_IP=LOOPBACK, OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")
    options = {
        "spark.driver.bindAddress": LOOPBACK,
        "spark.driver.host": LOOPBACK,
        "spark.ui.enabled": False,
        "spark.ui.showConsoleProgress": False,
        "spark.local.dir": str(FOLDER),
        "spark.driver.memory": "6g",
        "spark.driver.extraJavaOptions": "-XX:+UseParallelGC",
        # Nothing crosses a network, so compression would only cost time.
        "spark.shuffle.compress": False,
    }
    master = f"local[{SETTINGS['threads']}]"
    return SparkSession.builder.master(master).config(map=options).getOrCreate()


def dense_factors(factors: DataFrame, count: int) -> NDArray[np.float32]:
    """Zero for a user or movie that the fit never saw, which predicts the mean."""
    dense = np.zeros((count, SETTINGS["rank"]), dtype=np.float32)
    table = factors.toArrow()
    dense[table["id"].to_numpy()] = np.stack(table["features"].to_numpy())
    return dense


def blas_name(spark: SparkSession) -> str:
    return spark._jvm.dev.ludovic.netlib.blas.BLAS.getInstance().getClass().getSimpleName()


def main() -> None:
    train, test = read_ratings("train").tocoo(), read_ratings("test").tocoo()
    # MLlib fits no mean and no biases, and does better on centred ratings.
    mean = float(train.data.mean(dtype=np.float64))
    path = str(FOLDER / "train.parquet")
    pq.write_table(
        pa.table({"user": train.row, "item": train.col, "rating": train.data - mean}), path
    )

    with start_spark() as spark:
        threads = SETTINGS["threads"]
        ratings = spark.read.parquet(path).repartition(threads).cache()
        ratings.count()
        als = ALS(
            rank=SETTINGS["rank"],
            maxIter=SETTINGS["iterations"],
            regParam=SETTINGS["penalty"],
            numUserBlocks=threads,
            numItemBlocks=threads,
            seed=SETTINGS["seed"],
        )
        # Class loading and the first compilation are no part of the fit.
        als.fit(ratings.sample(0.01, seed=1), {als.maxIter: 1})
        started = perf_counter()
        model = als.fit(ratings)
        fit_seconds = perf_counter() - started
        users = dense_factors(model.userFactors, train.shape[0])
        movies = dense_factors(model.itemFactors, train.shape[1])
        report(fitSeconds=fit_seconds, blas=blas_name(spark))

    write_floats("predictions", mean + np.einsum("ij,ij->i", users[test.row], movies[test.col]))


if __name__ == "__main__":
    main()
