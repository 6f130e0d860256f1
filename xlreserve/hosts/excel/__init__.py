"""The Excel add-in: how it is built and installed, and the Python end of its bridge."""

CATEGORY = "Reserving"
"""Where the Function Wizard lists the functions."""

NOT_WINDOWS = (
    "The Excel add-in works only in Excel for Windows, as xlwings' worksheet functions do. Here, "
    "xlreserve install --libreoffice gives the same formulas in LibreOffice Calc, and xlreserve "
    "report writes workbooks that any Excel opens."
)
