"""``python -m matcorr_app`` is the ``matcorr`` command."""

import sys

from matcorr_app.cli import main

if __name__ == "__main__":
    sys.exit(main())
