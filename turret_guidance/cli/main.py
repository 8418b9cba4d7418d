"""The entry point: picks the verb, and turns errors into one line and an exit status."""

import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from turret_guidance.cli.arguments import build_parser
from turret_guidance.cli.console import note
from turret_guidance.errors import InputError
from turret_guidance.libraries import import_advice

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one verb, and return the exit status."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are tiny.
    if arguments is None:
        signal.signal(signal.SIGINT, _interrupt_once)
    try:
        options = build_parser().parse_args(arguments)
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status = int(import_module(f"turret_guidance.cli.{options.verb}").run(options))
        sys.stdout.flush()
    except (InputError, ChildProcessError) as error:
        note(f"error: {error}")
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        note(f"error: {error.filename or 'cannot write'}: {error.strerror or error}")
    except ImportError as error:
        note(f"error: {import_advice(error)}")
    except KeyboardInterrupt:
        note("interrupted")
        return INTERRUPTED
    else:
        return status
    return BAD_INPUT


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    note(f"warning: {message}")


def _interrupt_once(*_: object) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt
