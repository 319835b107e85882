"""CoNLL-U and text files, in and out."""
