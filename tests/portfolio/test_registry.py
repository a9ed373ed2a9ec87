import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import matcorr_core
from tests.portfolio.helpers import returns

NEW_FILE = """
import numpy as np

from matcorr_core.portfolio.covariance.evidence import Estimator


def _covariance(evidence):
    return evidence.sample * np.eye(evidence.sample.shape[-1])


ESTIMATOR = Estimator("Diagonal", "the variances alone", _covariance)
"""
USE = """
import json

import numpy as np

import matcorr_core as mc
from matcorr_core.portfolio.comparison import compare_portfolios
from matcorr_core.portfolio.covariance.estimate import Market
from matcorr_core.portfolio.settings import PortfolioSettings

panel = mc.Panel.from_array(np.load("returns.npy"))
settings = PortfolioSettings(estimator="diagonal", resamples=50)
portfolio = compare_portfolios([Market(panel, panel)] * 2, settings).portfolios[0]
found = {
    "library": mc.gmv_weights(mc.estimate_covariance(panel, "diagonal")),
    "page": portfolio.weights,
    "lower": portfolio.interval[0],
    "backtest": mc.backtest_gmv(panel, learn_blend=True).weights.xs("diagonal", level="strategy").iloc[-1],
}
print(json.dumps({name: list(weights) for name, weights in found.items()}))
"""


def inverse_variance_weights(series):
    precision = 1 / series.var(axis=1)
    return precision / precision.sum()


def test_a_new_estimator_is_one_file_and_one_line(rng, tmp_path):
    package = shutil.copytree(Path(matcorr_core.__file__).parent, tmp_path / "matcorr_core")
    folder = package / "portfolio" / "covariance" / "estimators"
    (folder / "diagonal.py").write_text(NEW_FILE, encoding="utf-8")
    registry = (folder / "__init__.py").read_text(encoding="utf-8")
    (folder / "__init__.py").write_text(registry.replace('"blended")', '"blended", "diagonal")'), encoding="utf-8")
    values = returns(rng, 1)
    np.save(tmp_path / "returns.npy", values)

    run = subprocess.run([sys.executable, "-c", USE], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    expected = inverse_variance_weights(values[0])
    np.testing.assert_allclose([found["library"], found["page"]], [expected, expected])
    assert (found["lower"] < expected).all()
    np.testing.assert_allclose(found["backtest"], inverse_variance_weights(values[0, :, 23:59]))
