"""The Lorenz-95 study of Roulston and Smith (2003): their section 3 and their appendix."""
