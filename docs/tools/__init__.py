"""The programs that build the docs' site and refresh the tutorial. Users need none of them."""
