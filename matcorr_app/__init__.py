"""What the dashboard's pages share, and the command line."""

#: Whether this process serves only the person at this computer. It is no environment variable, so that a bare
#: ``streamlit run`` can never inherit it.
keeps_studies = False
