"""The words of each language, as data, and whether a word is one of those or a name in a formula."""
