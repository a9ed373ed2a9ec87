"""``matcorr`` with no command: serve the dashboard."""

import argparse
import gc
import os
import socket
import sys
from pathlib import Path

import matcorr_app
from matcorr_app.commands import BAD_INPUT

_PACKAGE = Path(__file__).resolve().parents[1]
_LOOPBACK = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the dashboard's flags, and make it what runs by default."""
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free port from 8501")
    parser.add_argument("--host", metavar="H", help=f"the address to listen on ({_LOOPBACK}); no study is then kept")
    parser.add_argument("--no-saving", action="store_true", help="neither keep studies nor list those that were kept")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Hand this process to Streamlit until the user stops it."""
    # Whoever names a host, even a loopback one, may be putting a proxy or a tunnel in front of it.
    matcorr_app.keeps_studies = args.host is None and not args.no_saving
    host = _LOOPBACK if args.host is None else args.host
    fault = _address_fault(host, args.port)
    if fault:
        print(f"matcorr: {fault}", file=sys.stderr)
        return BAD_INPUT
    # The browser needs a core. Linear algebra that waits for a busy one takes ten times as long.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", str(max((os.cpu_count() or 1) - 1, 1)))
    # Imports leave no garbage, but looking for it takes a sixth of their time. The warm-up lets it go on after them.
    gc.disable()
    from streamlit.web import cli

    from matcorr_app.startup import warm_up

    # Naming the browser's address keeps Streamlit from asking a web service for this machine's public one.
    shown = "localhost" if host in ("0.0.0.0", "::") else host
    flags = [f"--server.address={host}", f"--browser.serverAddress={shown}"]
    flags += [f"--server.port={args.port}"] if args.port else []
    flags += ["--server.headless=true"] if args.no_browser else []
    warm_up()
    cli.main(["run", str(app_script()), *flags], prog_name="matcorr", standalone_mode=False)
    return 0


def app_script() -> Path:
    """The checkout's ``app.py`` where there is one, since an editable install holds a stale copy."""
    checkout = _PACKAGE.parent
    in_checkout = (checkout / "app.py").is_file() and (checkout / "pages").is_dir()
    return (checkout if in_checkout else _PACKAGE / "site") / "app.py"


def _address_fault(host: str, port: int | None) -> str | None:
    try:
        socket.create_server((host, port or 0), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        place = f"{host}, port {port}" if port else host
        return f"Cannot listen on {place}: {error}. Choose another --port or --host."
    return None
