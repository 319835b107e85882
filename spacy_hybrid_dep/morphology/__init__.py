"""Arabic words: normalisation, tokens, clitics, analyses and lemmas. Knows no spaCy."""
