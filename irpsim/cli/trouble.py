"""How warnings and errors reach the user: briefly, and with an exit status that scripts can trust."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache

import click

from irpsim import InputError, InputWarning
from irpsim.cli.terminal import FAILURE, UNUSABLE, say
from irpsim.errors import WorkerLost
from irpsim.system import progress

_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as shells report SIGINT and SIGPIPE


@contextmanager
def handling_trouble() -> Iterator[None]:
    say_once = cache(say)
    try:
        with warnings.catch_warnings(), progress.listening(say):
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: say_once(f"warning: {message}")
            yield
    except (click.ClickException, click.exceptions.Exit):
        raise
    except InputError as error:
        say(f"error: {error}")
        sys.exit(UNUSABLE)
    except KeyboardInterrupt:
        say("interrupted")
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the last flush fails again
        sys.exit(_PIPE_CLOSED)
    except (WorkerLost, MemoryError, OSError) as error:
        _fail(str(error) or "there is not enough memory")
    except Exception as error:
        _fail(
            f"{type(error).__name__}: {error}\nThis is a fault in irpsim. IRPSIM_DEBUG=1 shows where it lies."
        )


def _fail(message: str) -> None:
    if os.environ.get("IRPSIM_DEBUG"):
        sys.excepthook(*sys.exc_info())
    say(f"error: {message}")
    sys.exit(FAILURE)
