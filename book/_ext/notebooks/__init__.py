"""Make the notebooks, for download and for JupyterLite."""
