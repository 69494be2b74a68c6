"""A sentence encoder as its makers defined it, with its own pooling and last layers."""

from collections.abc import Sequence

import numpy as np
import torch

from sparqlkg.embeddings.encoder import has_bfloat16, load_pipeline
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Vectors
from sparqlkg.shared.batching import batches

_TEXTS_AT_ONCE = 512


def encode_sentences(name: str, texts: Sequence[str]) -> Vectors:
    """A row for each text. Give them by length, as padding costs what words cost."""
    pipeline, blocks = load_pipeline(name), []
    with (
        step(f"Encoding {len(texts):,} texts", len(texts)) as advance,
        torch.autocast(pipeline.device.type, torch.bfloat16, has_bfloat16(pipeline.device)),
    ):
        for block in batches(texts, _TEXTS_AT_ONCE):
            found = pipeline.encode(
                block, batch_size=64, convert_to_tensor=True, show_progress_bar=False
            )
            blocks.append(found.float().cpu().numpy())
            advance(len(block))
    return np.concatenate(blocks)
