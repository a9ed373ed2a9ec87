import errno
import os

import pytest

from matcorr_core.errors import InputError
from matcorr_core.sources.downloads import cache


def test_a_failed_write_leaves_the_old_copy_and_no_litter(monkeypatch):
    cache.save("^GSPC/../?", b"old")

    def disk_full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space"):
        cache.save("^GSPC/../?", b"new")
    assert cache.load("^GSPC/../?").content == b"old"
    assert len(list((cache.cache_folder() / "downloads").iterdir())) == 1
