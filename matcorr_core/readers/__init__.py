"""Files in, a Panel out.

Each file passes through the same steps, a module each: `files` and `formats` make grids of text; `tables` finds the
dated rows; `layout`, `headers` and `naming` find the labels; `dates`, `numbers` and `measures` read the values;
`returns` makes one return a period; `assembly` lays out the Panel. `reading` calls them in order.
"""

from matcorr_core.readers.formats.files import File
from matcorr_core.readers.reading import read_panel
from matcorr_core.readers.returns.risk_free import read_risk_free
from matcorr_core.readers.tables.text_tables import read_text_table
from matcorr_core.readers.template import template_csv

__all__ = ["File", "read_panel", "read_risk_free", "read_text_table", "template_csv"]
