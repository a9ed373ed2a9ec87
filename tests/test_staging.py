import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from matcorr_core import InputError
from matcorr_core.staging import write_file, write_folder

FIRST = {"report.html": b"first report", "study.matcorr": b"first study", "weights.csv": b"first weights"}
SECOND = {"pairs.csv": b"second pairs", "report.html": b"second report", "study.matcorr": b"second study"}


def export(folder, files, command="compare", inputs=()):
    return write_folder(folder, files.items(), command=command, inputs=inputs)


def everything(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def visible(folder):
    return {name: content for name, content in everything(folder).items() if not name.startswith(".")}


def test_a_second_export_takes_the_place_of_the_first_and_leaves_other_files(tmp_path):
    export(tmp_path, FIRST)
    (tmp_path / "mine.txt").write_bytes(b"mine")
    assert export(tmp_path, SECOND) == []
    assert visible(tmp_path) == SECOND | {"mine.txt": b"mine"}
    assert [path.name for path in tmp_path.glob(".*")] == [".matcorr-compare.json"]


def test_exports_that_the_user_has_changed_are_kept(tmp_path):
    export(tmp_path, FIRST)
    (tmp_path / "weights.csv").write_bytes(b"my weights")
    (tmp_path / "report.html").write_bytes(b"my report")
    left, replaced = export(tmp_path, SECOND)
    assert visible(tmp_path) == SECOND | {"weights.csv": b"my weights", "replaced/report.html": b"my report"}
    assert "weights.csv" in left
    assert "report.html" in replaced


@pytest.mark.parametrize("record", [None, b"", b"[]", b'{"files": [1]}'])
def test_a_folder_with_no_usable_record_is_exported_into_and_loses_nothing(tmp_path, record):
    for name, content in FIRST.items():
        (tmp_path / name).write_bytes(content)
    if record is not None:
        (tmp_path / ".matcorr-compare.json").write_bytes(record)
    export(tmp_path, SECOND)
    kept = {"replaced/report.html": b"first report", "replaced/study.matcorr": b"first study"}
    assert visible(tmp_path) == FIRST | SECOND | kept


def test_commands_share_a_folder(tmp_path):
    export(tmp_path, FIRST)
    export(tmp_path, {"history.csv": b"history", "study.matcorr": b"first study"}, "history")
    export(tmp_path, {"breaks.csv": b"breaks"}, "history")
    assert visible(tmp_path) == FIRST | {"breaks.csv": b"breaks"}


@pytest.mark.parametrize("route", ["itself", "dots", "link to it", "link from it", "hard link", "linked folder"])
def test_an_input_is_never_replaced(tmp_path, route):
    folder, source = tmp_path / "out", tmp_path / "returns.csv"
    folder.mkdir()
    target = folder / "pairs.csv"
    (source if route == "link from it" else target).write_bytes(b"my returns")
    if route == "link to it":
        source.symlink_to(target)
    elif route == "link from it":
        target.symlink_to(source)
    elif route == "hard link":
        source.hardlink_to(target)
    elif route == "linked folder":
        (tmp_path / "alias").symlink_to(folder)
        source = tmp_path / "alias" / "pairs.csv"
    else:
        source = target if route == "itself" else folder / ".." / "out" / "pairs.csv"
    with pytest.raises(InputError, match="would replace .*pairs.csv, which this command reads"):
        export(folder, FIRST | SECOND, inputs=[source])
    with pytest.raises(InputError, match="which this command reads"):
        write_file(target, b"other", inputs=[source])
    assert everything(folder) == {"pairs.csv": b"my returns"}


def test_an_input_from_the_last_export_is_not_removed(tmp_path):
    export(tmp_path, FIRST)
    export(tmp_path, SECOND, inputs=[tmp_path / "weights.csv"])
    assert visible(tmp_path) == FIRST | SECOND


def test_a_study_reruns_into_its_own_folder(tmp_path):
    study = [tmp_path / "study.matcorr"]
    export(tmp_path, FIRST)
    assert export(tmp_path, FIRST, inputs=study) == []
    assert visible(tmp_path) == FIRST
    (note,) = export(tmp_path, SECOND, inputs=study)
    assert visible(tmp_path) == SECOND | {"study.matcorr": b"first study", "study-rerun.matcorr": b"second study"}
    assert "study-rerun.matcorr" in note


def test_a_link_in_the_way_is_not_written_through(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "precious").write_bytes(b"precious")
    (tmp_path / "out" / "report.html").symlink_to(tmp_path / "precious")
    export(tmp_path / "out", FIRST)
    assert (tmp_path / "precious").read_bytes() == b"precious"


def test_a_folder_in_the_way_is_refused(tmp_path):
    (tmp_path / "weights.csv").mkdir()
    with pytest.raises(InputError, match="weights.csv: it is read-only, or is not a file"):
        export(tmp_path, FIRST)
    assert everything(tmp_path) == {}


def test_a_failed_export_leaves_no_folder(tmp_path):
    def files():
        yield "report.html", b"report"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_folder(tmp_path / "new" / "out", files(), command="compare")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("call", "calls"), [("fsync", 6), ("replace", 5)])
@pytest.mark.parametrize("has_links", [True, False])
def test_a_failure_at_any_step_changes_nothing(tmp_path, monkeypatch, call, calls, has_links):
    export(tmp_path, FIRST)
    (tmp_path / "report.html").write_bytes(b"my report")
    before, real = everything(tmp_path), getattr(os, call)

    def failing_at(step):
        steps = iter(range(100))

        def stand_in(*arguments, **options):
            if next(steps) == step:
                raise OSError(errno.ENOSPC, "No space left on device")
            return real(*arguments, **options)

        return stand_in

    if not has_links:
        monkeypatch.setattr(os, "link", lambda *arguments, **options: failing_at(0)())
    for step in range(calls):
        monkeypatch.setattr(os, call, failing_at(step))
        with pytest.raises(InputError, match="No space left on device. Nothing was changed"):
            export(tmp_path, SECOND)
        assert everything(tmp_path) == before
    monkeypatch.setattr(os, call, failing_at(calls))
    export(tmp_path, SECOND)


def test_a_file_that_does_not_fit_leaves_the_old_one_whole(tmp_path):
    resource = pytest.importorskip("resource")
    write_file(tmp_path / "study.matcorr", b"whole")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, usual[1]))
    try:
        with pytest.raises(InputError, match="Cannot write .*study.matcorr"):
            write_file(tmp_path / "study.matcorr", bytes(5000))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert everything(tmp_path) == {"study.matcorr": b"whole"}


#: Dies with two of its three files in place.
KILLED = f"""
import os, sys
from pathlib import Path
from matcorr_core.staging import write_folder

real, steps = os.replace, iter(range(100))
os.replace = lambda *paths: os._exit(9) if next(steps) == 3 else real(*paths)
write_folder(Path(sys.argv[1]), {SECOND!r}.items(), command="compare")
"""


def test_a_kill_leaves_whole_files_and_the_next_export_tidies_up(tmp_path):
    export(tmp_path, FIRST)
    killed = subprocess.run([sys.executable, "-c", KILLED, tmp_path], cwd=Path(__file__).parents[1])
    assert killed.returncode == 9
    assert visible(tmp_path) == SECOND | {"study.matcorr": b"first study"}
    assert list(tmp_path.glob(".matcorr-unfinished-*"))
    assert export(tmp_path, {"report.html": b"third"}) == []
    assert sorted(everything(tmp_path)) == [".matcorr-compare.json", "report.html"]


def test_a_running_export_is_not_taken_for_a_killed_one(tmp_path):
    def files():
        yield "report.html", b"report"
        export(tmp_path, {"history.csv": b"history"}, "history")

    write_folder(tmp_path, files(), command="compare")
    assert visible(tmp_path) == {"report.html": b"report", "history.csv": b"history"}
