"""Open the one-file zips that both libraries serve."""

import io
import zipfile
import zlib

from matcorr_core.sources.downloads.faults import BadReply, Fault

_LARGEST_UNPACKED = 50_000_000


def unzipped(content: bytes) -> bytes:
    """The zip's CSV file. A zip that is cut off or fails its checksum is a `BadReply`, so it is fetched again."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            member = next((info for info in archive.infolist() if info.filename.lower().endswith(".csv")), None)
            if member is None:
                raise Fault("the zip holds no CSV file")
            if member.file_size > _LARGEST_UNPACKED:
                raise Fault(f"the zip unpacks to more than {_LARGEST_UNPACKED / 1e6:g} MB")
            return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        raise BadReply("the zip is cut off or damaged") from error
