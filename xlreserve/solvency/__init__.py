"""The one-year view: the claims development result and the risk margin."""
