"""The spaCy components: the only code that annotates a Doc."""
