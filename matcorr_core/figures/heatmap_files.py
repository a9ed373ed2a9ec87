"""Heatmaps as files. Matplotlib is slow to import, so it is loaded only when it is needed."""

from matcorr_core.document.heatmap import Heatmap

PICTURE_FORMATS = ("png", "svg", "pdf")


def heatmap_file(heatmap: Heatmap, file_format: str, *, dpi: int = 200) -> bytes:
    """The picture with its title, legend and source line, in one of `PICTURE_FORMATS`."""
    from matcorr_core.figures.heatmap_static import render

    return render(heatmap, file_format, dpi)


def font_advice(heatmap: Heatmap) -> str | None:
    """What to tell the user if some characters would come out as boxes."""
    if heatmap.all_text.isascii():
        return None
    from matcorr_core.figures.fonts import fonts_for

    if missing := fonts_for(heatmap.all_text)[1]:
        return (
            f"No font on this computer can draw {missing[:8]}, so the PNG and PDF show boxes there. "
            "Use the SVG, or install a font that has them, such as Noto Sans CJK."
        )
    return None
