"""`probing-lab export --live`: the course as a site whose controls work without Python."""
