"""The code that runs inside LibreOffice, copied into the extension as `xlreserve_calc`.

It runs on LibreOffice's own Python, which may be as old as 3.8 and has none of our dependencies.
So it imports only the standard library, UNO and, by relative imports, itself.
"""

ADDIN = "org.xlreserve.Functions"
INTERFACE = "org.xlreserve.XFunctions"
LOAD_JOB = "org.xlreserve.LoadJob"
