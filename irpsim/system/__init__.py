"""Files, archives, processes and imports. Nothing here knows of tankers."""
