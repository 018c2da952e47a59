"""Read and write the package's own files, so that a file is whole or absent."""
