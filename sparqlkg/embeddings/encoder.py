"""A pretrained transformer with mean pooling, which turns texts into vectors."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import torch
import transformers
from sentence_transformers import SentenceTransformer

from sparqlkg.errors import InputError
from sparqlkg.progress import step
from sparqlkg.shared.arrays import Vectors
from sparqlkg.shared.batching import batches

_MOST_TOKENS = 128
_TEXTS_AT_ONCE = 2048
# Texts of like length pass together, as padding costs what words cost. A GPU wants large passes.
_TOKENS_A_CPU_PASS, _TOKENS_A_GPU_PASS = 512, 8192


class Encoder:
    """Only the transformer of `name` is kept. A last layer that normalises would hold every
    distance below 2, where a margin of 5 is never met."""

    def __init__(self, name: str, *, is_saved: bool = False) -> None:
        pipeline = load_pipeline(name, is_saved=is_saved)
        if not hasattr(pipeline[0], "auto_model"):
            raise InputError(f"{name} is no transformer, so it cannot be fine-tuned here.")
        self.network = pipeline[0].auto_model.float()
        self.device = pipeline.device
        if self.device.type == "cpu":
            # On texts of a few words, plain attention is quicker than the fused kernel.
            self.network.set_attn_implementation("eager")
        self._tokenizer = pipeline.tokenizer
        self._tokenizer.pad_token = self._tokenizer.pad_token or self._tokenizer.eos_token

    def encode(self, texts: Sequence[str], *, rough: bool = False) -> Vectors:
        """A row for each text. `rough` trades the third digit for speed, where hardware can."""
        self.network.eval()
        with torch.inference_mode():
            blocks = [
                self.forward(block, rough=rough).cpu().numpy()
                for block in batches(texts, _TEXTS_AT_ONCE)
            ]
        return np.concatenate(blocks)

    def forward(self, texts: Sequence[str], *, rough: bool) -> Any:
        """As `encode`, but as a tensor that gradients can flow through."""
        tokens = self._tokenizer(list(texts), truncation=True, max_length=_MOST_TOKENS)["input_ids"]
        order = sorted(range(len(texts)), key=lambda at: len(tokens[at]))
        with torch.autocast(self.device.type, torch.bfloat16, rough and has_bfloat16(self.device)):
            pooled = [self._pooled(each) for each in self._passes([tokens[at] for at in order])]
        return torch.cat(pooled)[torch.tensor(order).argsort()]

    def save(self, folder: Path) -> None:
        with _quiet():
            self.network.save_pretrained(folder)
            self._tokenizer.save_pretrained(folder)

    def _passes(self, shortest_first: list[list[int]]) -> Iterator[list[list[int]]]:
        most = _TOKENS_A_CPU_PASS if self.device.type == "cpu" else _TOKENS_A_GPU_PASS
        together: list[list[int]] = []
        for tokens in shortest_first:
            if together and len(tokens) * (len(together) + 1) > most:
                yield together
                together = []
            together.append(tokens)
        yield together

    def _pooled(self, texts: list[list[int]]) -> Any:
        width, padding = max(1, len(texts[-1])), self._tokenizer.pad_token_id
        padded = [each + [padding] * (width - len(each)) for each in texts]
        lengths = torch.tensor([max(1, len(each)) for each in texts], device=self.device)[:, None]
        mask = torch.arange(width, device=self.device) < lengths
        states = self.network(
            input_ids=torch.tensor(padded, device=self.device), attention_mask=mask.long()
        ).last_hidden_state
        return (states.float() * mask[:, :, None]).sum(1) / lengths


def load_pipeline(name: str, *, is_saved: bool = False) -> Any:
    # What comes with a model folder may not be a pickle, whoever made the folder.
    saved = {"local_files_only": True, "model_kwargs": {"use_safetensors": True}}
    try:
        with step(f"Loading {name}"), _quiet():
            torch.manual_seed(0)  # for the weights that a checkpoint lacks
            return SentenceTransformer(name, **(saved if is_saved else {}))
    except Exception as error:  # the hub, the disk and each format have errors of their own
        cause = str(error).strip().partition("\n")[0]
        raise InputError(f"The encoder {name} could not be loaded: {cause}") from error


def has_bfloat16(device: Any) -> bool:
    """Emulated, it would be far slower than full precision."""
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    is_native = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)
    return device.type == "cpu" and bool(is_native())


@contextmanager
def _quiet() -> Iterator[None]:
    """The libraries' own bars and reports would garble ours."""
    loggers = [logging.getLogger(name) for name in ("transformers", "sentence_transformers")]
    levels = [logger.level for logger in loggers]
    had_bars = transformers.logging.is_progress_bar_enabled()
    transformers.logging.disable_progress_bar()
    for logger in loggers:
        logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
        if had_bars:
            transformers.logging.enable_progress_bar()
