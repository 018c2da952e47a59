"""Work through an archive in blocks of stations, on threads or on a cluster."""
