"""What `heatlib lab` changes in JupyterLab. Jupyter reads the settings in this folder."""
