"""Characters to tokens: plain text, Unicode, LaTeX and prose. Every token keeps its place in the source."""
