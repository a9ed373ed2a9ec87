"""Files in, a Panel out.

The folders are the stages, in the order that data passes: `formats` makes grids of text, `cells` reads dates and
numbers, `tables` finds what each row and column holds, `labels` names the series, and `returns` makes one return a
period. `reading` calls them in order.
"""

from matcorr_core.readers.formats.files import File
from matcorr_core.readers.reading import read_panel, template_csv
from matcorr_core.readers.returns.risk_free import read_risk_free
from matcorr_core.readers.tables.text_tables import read_text_table

__all__ = ["File", "read_panel", "read_risk_free", "read_text_table", "template_csv"]
