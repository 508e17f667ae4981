"""Special functions, searches and derivatives. Nothing here knows inventory theory."""
