"""The worksheet functions in LibreOffice Calc, as an extension built from the registry."""

from xlreserve.hosts.libreoffice.installer import diagnose, install, uninstall

__all__ = ["diagnose", "install", "uninstall"]
