"""What is said, apart from how it is drawn: sections, tables, charts and heatmaps."""
