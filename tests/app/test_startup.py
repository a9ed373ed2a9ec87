import subprocess
import sys
from pathlib import Path

#: A page opens while another thread is held up halfway through importing pandas.
RACE = """
import sys, threading, time
from matcorr_app.startup import preloading_charts

halfway = threading.Event()

class Slow:
    def find_spec(self, name, *_):
        if name == "pandas.core.api":
            halfway.set()
            time.sleep(0.5)

assert "pandas" not in sys.modules
sys.meta_path.insert(0, Slow())
threading.Thread(target=__import__, args=["pandas"]).start()
assert halfway.wait(60)
with preloading_charts():
    print("opened")
"""


def test_a_page_opens_while_the_warm_up_is_still_importing():
    run = subprocess.run([sys.executable, "-c", RACE], cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert run.stdout == "opened\n", run.stderr
