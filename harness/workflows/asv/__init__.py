"""The files that asv keeps: reading them, reporting on them and writing them."""
