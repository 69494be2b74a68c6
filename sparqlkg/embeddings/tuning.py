"""Fine-tuning with the triplet loss, in steps that an interrupted run takes up again."""

import logging
import math
import time
from itertools import islice
from pathlib import Path

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save_file

from sparqlkg.embeddings.encoder import Encoder
from sparqlkg.embeddings.sampling import Example, Sampler
from sparqlkg.embeddings.settings import Settings
from sparqlkg.errors import SparqlkgError, file_error
from sparqlkg.progress import step

_log = logging.getLogger(__name__)

_WARM_UP_SHARE = 0.1
_CHECKPOINT_SECONDS = 120


class Tuning:
    def __init__(
        self, encoder: Encoder, settings: Settings, margin: float, checkpoint: Path
    ) -> None:
        self._encoder, self._settings, self._margin = encoder, settings, margin
        self._checkpoint = checkpoint
        self._weights = dict(encoder.network.named_parameters())
        self._optimiser = torch.optim.Adam(self._weights.values(), fused=True)
        # Each pass of a batch would otherwise clear a gradient for the whole vocabulary.
        self._vocabulary = encoder.network.get_input_embeddings()
        self._vocabulary.sparse = encoder.device.type == "cpu"
        self._done = 0
        self._is_updating = False

    def run(self, sampler: Sampler, total: int) -> None:
        if self._checkpoint.exists():
            self._restore()
            _log.warning("Resuming after %s of %s examples.", f"{self._done:,}", f"{total:,}")
        try:
            self._train(sampler, total)
        except KeyboardInterrupt:
            # Halfway through an update the weights are in no state to keep.
            if self._done and not self._is_updating:
                self._save()
            if self._checkpoint.exists():
                _log.warning("The same command resumes this training.")
            raise

    def _train(self, sampler: Sampler, total: int) -> None:
        examples = sampler.examples(self._settings.seed, self._done)
        saved = time.monotonic()
        # Dropout guards against learning examples by heart, which takes seeing them twice.
        self._encoder.network.train(total > len(sampler.anchors))
        with step(f"Training on {total - self._done:,} examples", total - self._done) as advance:
            while self._done < total:
                batch = list(islice(examples, min(self._settings.batch_size, total - self._done)))
                self._learn(batch, total)
                advance(len(batch))
                # The last one spares the training if indexing is interrupted.
                if time.monotonic() - saved >= _CHECKPOINT_SECONDS or self._done == total:
                    self._save()
                    saved = time.monotonic()

    def _learn(self, batch: list[Example], total: int) -> None:
        torch.manual_seed(self._settings.seed + self._done)  # so dropout is the same on resuming
        texts = [text for role in zip(*batch, strict=True) for text in role]
        anchors, positives, negatives = self._encoder.forward(texts, rough=True).chunk(3)
        near, far = (torch.pairwise_distance(anchors, each) for each in (positives, negatives))
        loss = (near - far + self._margin).relu().mean()
        if not math.isfinite(loss.item()):
            raise SparqlkgError("Training has diverged. Lower --learning-rate.")
        self._optimiser.zero_grad()
        loss.backward()
        self._vocabulary.weight.grad = self._vocabulary.weight.grad.to_dense()
        # The rate rises at first, and then falls to nothing.
        progress = (self._done + len(batch) / 2) / total
        share = min(progress / _WARM_UP_SHARE, (1 - progress) / (1 - _WARM_UP_SHARE))
        self._optimiser.param_groups[0]["lr"] = self._settings.learning_rate * share
        self._is_updating = True
        self._optimiser.step()
        self._done += len(batch)
        self._is_updating = False

    def _save(self) -> None:
        tensors = {"done": torch.tensor(self._done)}
        for name, weight in self._weights.items():
            tensors[f"weight/{name}"] = weight.detach().contiguous()
            state = self._optimiser.state.get(weight, {})
            tensors |= {f"{part}/{name}": value.contiguous() for part, value in state.items()}
        draft = self._checkpoint.with_suffix(".part")
        try:
            save_file(tensors, draft)
            draft.replace(self._checkpoint)
        except SafetensorError as error:
            raise OSError(str(error)) from None
        finally:
            draft.unlink(missing_ok=True)

    def _restore(self) -> None:
        try:
            tensors = load_file(self._checkpoint, str(self._encoder.device))
            self._done = int(tensors.pop("done"))
            for key, value in tensors.items():
                part, _, name = key.partition("/")
                if part == "weight":
                    self._weights[name].data.copy_(value)
                else:
                    self._optimiser.state[self._weights[name]][part] = value.clone()
        except (SafetensorError, KeyError, RuntimeError) as error:
            cause = f"the checkpoint is damaged ({error}). Delete it to train from the start."
            raise file_error(self._checkpoint, cause) from None
