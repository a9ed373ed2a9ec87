"""Pictures for the browser, drawn with Plotly."""
