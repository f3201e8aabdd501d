"""Trains RecTools' SASRec for a limited time, and lists every user's best unseen items."""

from datetime import timedelta
from time import perf_counter

import numpy as np
import pandas as pd
import torch
from pytorch_lightning import Trainer, seed_everything
from rectools import Columns
from rectools.dataset import Dataset
from rectools.models import SASRecModel
from rectools.models.nn.transformers.similarity import DistanceSimilarityModule

from exchange import SETTINGS, read_indexes, report, write_indexes


class CpuSimilarity(DistanceSimilarityModule):
    """The same logits, from one matrix product.

    RecTools copies out the embedding of every negative at every position, which suits a GPU. On a
    CPU that takes longer, and the peer has only so much time.
    """

    def _get_pos_neg_logits(
        self, session_embs: torch.Tensor, item_embs: torch.Tensor, candidate_item_ids: torch.Tensor
    ) -> torch.Tensor:
        return (session_embs @ item_embs.T).gather(-1, candidate_item_ids)


def read_events() -> Dataset:
    offsets = read_indexes("offsets")
    events = {
        Columns.User: np.repeat(np.arange(len(offsets) - 1), np.diff(offsets)),
        Columns.Item: read_indexes("items"),
        Columns.Weight: 1.0,
        # RecTools orders a user's events by time, and these have only an order.
        Columns.Datetime: pd.to_datetime(np.arange(offsets[-1]), unit="s"),
    }
    return Dataset.construct(pd.DataFrame(events))


def limited_trainer() -> Trainer:
    """Its clock starts with the first batch, and is read after each one."""
    return Trainer(
        max_time=timedelta(seconds=SETTINGS["seconds"]),
        max_epochs=SETTINGS["mostEpochs"],
        accelerator="cpu",
        devices=1,
        logger=False,
        enable_checkpointing=False,
        enable_model_summary=False,
        enable_progress_bar=False,
    )


def main() -> None:
    torch.set_num_threads(SETTINGS["threads"])
    seed_everything(SETTINGS["seed"], verbose=False)
    dataset = read_events()
    model = SASRecModel(
        **SETTINGS["model"],
        similarity_module_type=CpuSimilarity,
        get_trainer_func=limited_trainer,
        recommend_torch_device="cpu",
    )

    started = perf_counter()
    model.fit(dataset)
    fit_seconds = perf_counter() - started

    users = dataset.user_id_map.external_ids
    lists = model.recommend(users, dataset, k=SETTINGS["listLength"], filter_viewed=True)
    write_indexes("lists", lists.sort_values([Columns.User, Columns.Rank])[Columns.Item])
    trainer = model.fit_trainer
    report(fitSeconds=fit_seconds, epochs=trainer.global_step / trainer.num_training_batches)


if __name__ == "__main__":
    main()
