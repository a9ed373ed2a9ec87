from tests.sources.downloads.fixtures import server, unplug, waits

__all__ = ["server", "unplug", "waits"]
