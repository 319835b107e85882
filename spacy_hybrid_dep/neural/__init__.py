"""PyTorch building blocks, and their bridge to spaCy's training loop."""
