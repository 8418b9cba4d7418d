"""sqlite3 files. Of their tables, only the columns that every version of rosbag2 has are read."""

import shutil
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path

from turret_guidance.bags.storage.feed import Feed, Raw, Storage, Warn, cut_notice, full_type
from turret_guidance.bags.storage.sqlite_salvage import is_cut, salvage


def open_sqlite(path: Path, name: str, warn: Warn) -> Storage:
    """`path` is in a scratch folder, where a mended copy may go beside it."""
    path = _with_journal(path)
    with suppress(sqlite3.DatabaseError):
        if not is_cut(path):
            return _open(path)
    mended = path.with_stem(f"{path.stem}-mended")
    warn(cut_notice(name, *salvage(path, mended)))
    return _open(mended)


def _with_journal(path: Path) -> Path:
    """A recorder that was killed leaves its last messages in the journal."""
    journal = Path(f"{path.resolve()}-wal")
    if not (journal.is_file() and journal.stat().st_size):
        return path
    copy = shutil.copyfile(path, path.with_stem(f"{path.stem}-merged"))
    shutil.copyfile(journal, f"{copy}-wal")
    with closing(sqlite3.connect(copy)) as database, suppress(sqlite3.DatabaseError):
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return copy


def _open(path: Path) -> Storage:
    database = sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)
    database.text_factory = lambda data: data.decode("utf-8", "replace")

    def read(wanted: Collection[Feed]) -> Iterator[Raw]:
        among = ",".join("?" * len(wanted))
        return database.execute(
            f"SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({among}) "
            "ORDER BY timestamp",
            [feed.id for feed in wanted],
        )

    try:
        return Storage(_feeds(database), read, database.close)
    except BaseException:
        database.close()
        raise


def _feeds(database: sqlite3.Connection) -> list[Feed]:
    counts = dict(database.execute("SELECT topic_id, count(*) FROM messages GROUP BY topic_id"))
    definitions = {}
    with suppress(sqlite3.OperationalError):  # There is no such table before Iron.
        definitions = dict(
            database.execute(
                "SELECT topic_type, encoded_message_definition FROM message_definitions "
                "WHERE encoding = 'ros2msg'"
            )
        )
    return [
        Feed(
            id=number,
            topic=topic,
            type=full_type(kind),
            messages=counts.get(number, 0),
            definition=definitions.get(kind, ""),
        )
        for number, topic, kind in database.execute("SELECT id, name, type FROM topics")
    ]
