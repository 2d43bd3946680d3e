"""Instances by name: bundled examples, the generator, the official catalogue and the user's store.

Start at `library.load`, which turns a name or a path into an instance.
"""

from instances.catalogue import Official, catalogue, identify
from instances.generator import generate
from instances.library import load
from instances.store import add

__all__ = ["Official", "add", "catalogue", "generate", "identify", "load"]
