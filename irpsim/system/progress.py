"""News of slow work deep inside a reader, for whoever listens. By default nobody does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener = ContextVar[Callable[[str], None] | None]("listener", default=None)


def tell(news: str) -> None:
    if listener := _listener.get():
        listener(news)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
