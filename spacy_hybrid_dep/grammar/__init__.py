"""The grammar: its rule language, its Arabic rules, and the chart parser."""
