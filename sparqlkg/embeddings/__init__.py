"""GilBERT: a text encoder, fine-tuned so that the facts of one relation or entity lie together."""
