import pytest
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.media_file_storage import MediaFileStorageError
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from sagmodel.dashboard._streamlit import replaced_downloads


def test_a_replaced_button_works_for_a_while_and_is_then_forgotten(monkeypatch):
    replaced_downloads.install()
    manager = MediaFileManager(MemoryMediaFileStorage("/media"))
    old, new = (manager.add_deferred(lambda: b"file", "text/plain", "same place") for _ in "ab")
    manager.remove_orphaned_files()
    assert manager.execute_deferred(old).startswith("/media/")
    monkeypatch.setattr(replaced_downloads, "GRACE_SECONDS", 0)
    manager.remove_orphaned_files()
    assert manager.execute_deferred(new).startswith("/media/")
    with pytest.raises(MediaFileStorageError):
        manager.execute_deferred(old)


def test_a_file_outlasts_other_visitors_runs_and_is_then_deleted(monkeypatch):
    replaced_downloads.install()
    storage = MemoryMediaFileStorage("/media")
    manager = MediaFileManager(storage)
    address = manager.execute_deferred(manager.add_deferred(lambda: b"file", "text/plain", "place"))
    name = address.rpartition("/")[2]
    for _ in range(5):
        manager.remove_orphaned_files()
    assert storage.get_file(name).content == b"file"
    monkeypatch.setattr(replaced_downloads, "GRACE_SECONDS", 0)
    for _ in range(2):
        manager.remove_orphaned_files()
    with pytest.raises(MediaFileStorageError):
        storage.get_file(name)
