"""The transition system of Jaf and Ramsay (2015). Knows no Arabic and no spaCy."""
