"""What QGIS loads: the plugin, its provider, its menu and its styles."""
