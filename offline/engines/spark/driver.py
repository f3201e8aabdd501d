"""Does in Spark what Usher asks over a socket. Every definition arrives with the request.

A request is a line of JSON. Its answer is any number of `row` and `progress` lines, and then a
`result` or an `error`. All work stays in the JVM, so executors need no Python, and nothing needs
NumPy.
"""

import json
import os
import socket
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from queue import SimpleQueue
from threading import Lock, Thread
from time import sleep
from typing import TypeAlias
from uuid import uuid4

from py4j.java_gateway import JavaObject
from py4j.protocol import Py4JJavaError
from pyspark import SparkConf, SparkContext
from pyspark.sql import Observation, SparkSession
from pyspark.sql.functions import col, count, lit

Arguments: TypeAlias = dict[str, str | list[str] | None]

JAVA_OPTIONS = "spark.executor.defaultJavaOptions"
ROWS_PER_SEND = 256
ROWS_PER_UPLOAD_TASK = 20_000


class Calls:
    """One method for each kind of request. `session.ts` describes them."""

    def start(self, settings: dict[str, str], defaults: dict[str, str], java: str) -> None:
        SparkContext._ensure_initialized()
        conf = SparkConf().setAll(list(settings.items()))
        for key, value in defaults.items():
            conf.setIfMissing(key, value)
        conf.set(JAVA_OPTIONS, f"{java} {conf.get(JAVA_OPTIONS, '')}")
        self.spark = SparkSession.builder.config(conf=conf).getOrCreate()
        self.jvm = self.spark._jvm
        self.hadoop = self.spark._jsc.hadoopConfiguration()

    def setting(self, key: str) -> str | None:
        return self.spark.conf.get(key)

    def run(self, sql: str) -> list[dict[str, object]]:
        return [row.asDict() for row in self.spark.sql(sql).collect()]

    def define(self, name: str, sql: str, args: Arguments) -> None:
        self.spark.sql(sql, args).createOrReplaceTempView(name)

    def keep(self, name: str, sql: str, args: Arguments, key: str | None) -> None:
        # As an RDD it can still be recomputed, but later plans do not hold its plan. Spark spells
        # out every plan at every step, and a nested one doubles in length with each level.
        planned = self.spark.sql(sql, args)._jdf
        frame = self.spark._jsparkSession.createDataFrame(planned.rdd(), planned.schema())
        frame.createOrReplaceTempView(name)
        if key:
            frame = self.spark.table(name).repartition(key)
            frame.createOrReplaceTempView(name)
        frame.cache().count()

    def schema(self, sql: str, args: Arguments) -> object:
        return self.spark.sql(sql, args).schema.jsonValue()

    def texts(self, sql: str, args: Arguments) -> Iterator[str]:
        rows = self.spark.sql(sql, args).toLocalIterator(prefetchPartitions=True)
        return (row[0] for row in rows)

    def read(self, name: str, kind: str, uri: str) -> None:
        frame = self.spark.read.load(uri, format=kind)
        frame.select("*", col("_metadata").alias("_file")).createOrReplaceTempView(name)

    def write(self, sql: str, args: Arguments, uri: str) -> int:
        written = Observation()
        self.spark.sql(sql, args).observe(written, count(lit(1)).alias("rows")).write.parquet(uri)
        return written.get["rows"]

    def upload(self, name: str, schema: str, path: str) -> None:
        lines = self.jvm.java.nio.file.Files.readAllLines(self.jvm.java.io.File(path).toPath())
        spread = self.spark._jsc.parallelize(lines, 1 + lines.size() // ROWS_PER_UPLOAD_TASK)
        reader = self.spark._jsparkSession.read().schema(schema).option("mode", "FAILFAST")
        reader.json(spread).cache().createOrReplaceTempView(name)

    def factorise(self, name: str, sql: str, params: dict[str, bool | int | str]) -> None:
        als = self.jvm.org.apache.spark.ml.recommendation.ALS()
        for key, value in params.items():
            # JSON does not tell 1 from 1.0, so a real number comes as text.
            getattr(als, f"set{key}")(float(value) if isinstance(value, str) else value)
        model = als.fit(self.spark.sql(sql)._jdf)
        model.userFactors().createOrReplaceTempView(f"{name}_users")
        model.itemFactors().createOrReplaceTempView(f"{name}_items")

    def gramian(self, sql: str, rows: int, columns: int, path: str) -> None:
        entries = self.spark.sql(sql)
        api = self.jvm.org.apache.spark.mllib.api.python.PythonMLLibAPI()
        matrix = api.createCoordinateMatrix(entries._jdf, rows, columns).toRowMatrix()
        nio = self.jvm.java.nio
        out = nio.ByteBuffer.allocate(8 * columns * columns).order(nio.ByteOrder.LITTLE_ENDIAN)
        out.asDoubleBuffer().put(matrix.computeGramianMatrix().values())
        file = self.jvm.java.io.FileOutputStream(path).getChannel()
        while out.hasRemaining():
            file.write(out)
        file.close()

    def entries(self, uri: str) -> list[dict[str, str | bool]] | None:
        path, files = self._locate(uri)
        if not files.exists(path):
            return None
        return [
            {"uri": entry.getPath().toString(), "isFolder": entry.isDirectory()}
            for entry in files.listStatus(path)
        ]

    def is_file(self, uri: str) -> bool:
        path, files = self._locate(uri)
        return files.exists(path) and files.getFileStatus(path).isFile()

    def head(self, uri: str, size: int, target: str) -> None:
        path, files = self._locate(uri)
        codec = self.jvm.org.apache.hadoop.io.compress.CompressionCodecFactory(self.hadoop)
        stream = files.open(path)
        if packing := codec.getCodec(path):
            stream = packing.createInputStream(stream)
        Path(target).write_bytes(stream.readNBytes(size))
        stream.close()

    def put(self, source: str, uri: str) -> None:
        path, files = self._locate(uri)
        files.copyFromLocalFile(False, True, self._locate(source)[0], path)

    def get(self, uri: str, target: str) -> None:
        path, files = self._locate(uri)
        files.copyToLocalFile(False, path, self._locate(target)[0], True)

    def replace(self, source: str, uri: str) -> None:
        path, files = self._locate(uri)
        # An object store shows an upload only once it is whole, and renames by copying.
        if files.hasPathCapability(path, "fs.capability.outputstream.abortable"):
            self.put(source, uri)
            return
        ending = f".{uuid4()}.new"
        self.put(source, uri + ending)
        draft = self._locate(uri + ending)[0]
        resolved = files.resolvePath(draft).toUri()
        # On a local disk, Hadoop would remove the old file first.
        if resolved.getScheme() == "file":
            Path(resolved.getPath()).replace(resolved.getPath().removesuffix(ending))
            return
        # HDFS refuses a plain rename over a file, and has a call of its own.
        if not files.rename(draft, path):
            hadoop = self.jvm.org.apache.hadoop.fs
            options = SparkContext._gateway.new_array(hadoop.Options.Rename, 1)
            options[0] = hadoop.Options.Rename.OVERWRITE
            context = hadoop.FileContext.getFileContext(path.toUri(), self.hadoop)
            context.rename(draft, path, options)

    def move(self, source: str, uri: str) -> None:
        path, files = self._locate(uri)
        files.mkdirs(path.getParent())
        if files.exists(path) or not files.rename(self._locate(source)[0], path):
            raise OSError(f"{source} could not be moved to {uri}")

    def remove(self, uri: str) -> None:
        path, files = self._locate(uri)
        files.delete(path, True)

    def _locate(self, uri: str) -> tuple[JavaObject, JavaObject]:
        path = self.jvm.org.apache.hadoop.fs.Path(uri)
        files = path.getFileSystem(self.hadoop)
        files.setWriteChecksum(False)
        return path, files


class Channel:
    def __init__(self, address: str) -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(address)
        self.requests: SimpleQueue[bytes] = SimpleQueue()
        self.sending = Lock()

    def listen(self) -> None:
        """Ends the application, and so its jobs, as soon as Usher hangs up or dies."""
        try:
            for line in self.socket.makefile("rb"):
                self.requests.put(line)
        finally:
            if context := SparkContext._active_spark_context:
                context.stop()
            os._exit(0)

    def send(self, kind: str, *lines: str) -> None:
        with self.sending:
            self.socket.sendall("".join(f"{kind} {line}\n" for line in lines).encode())


def report_progress(channel: Channel, context: SparkContext) -> None:
    """Sends the share of its tasks that the oldest running job has done."""
    tracker = context.statusTracker()
    while True:
        sleep(0.5)
        for job in filter(None, map(tracker.getJobInfo, sorted(tracker.getActiveJobsIds())[:1])):
            stages = list(filter(None, map(tracker.getStageInfo, job.stageIds)))
            done = sum(stage.numCompletedTasks for stage in stages)
            channel.send("progress", str(done / max(sum(stage.numTasks for stage in stages), 1)))


def causes_of(error: Exception) -> list[str]:
    """From the outermost exception to the root."""
    cause = error.java_exception if isinstance(error, Py4JJavaError) else None
    causes = [] if cause else [str(error)]
    while cause:
        causes.append(cause.toString())
        cause = cause.getCause()
    return causes


def main() -> None:
    channel, calls = Channel(sys.argv[1]), Calls()
    Thread(target=channel.listen, daemon=True).start()
    while True:
        call, fields = json.loads(channel.requests.get())
        try:
            result = getattr(calls, call)(**fields)
            if isinstance(result, Iterator):
                while rows := list(islice(result, ROWS_PER_SEND)):
                    channel.send("row", *rows)
                result = None
            if call == "start":
                context = calls.spark.sparkContext
                Thread(target=report_progress, args=(channel, context), daemon=True).start()
            channel.send("result", json.dumps(result))
        except Exception as error:
            channel.send("error", json.dumps(causes_of(error)))


if __name__ == "__main__":
    main()
