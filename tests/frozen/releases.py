"""The folders that releases have left for later ones to honour."""
from pathlib import Path

RELEASES = sorted(Path(__file__).resolve().parent.glob("[0-9]*"))
FIRST = RELEASES[0]
