"""Smith and Gilmour's study of ensemble formation, linearity and shadowing."""
