"""Progress bars."""

from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


def progress_bar(items: Iterable[Any] | None = None, **options: Any) -> Any:
    """A bar that is drawn only on a terminal, and leaves nothing behind."""
    return tqdm(items, disable=None, leave=False, **options)
