"""The style of every figure, and the forms of plot that several studies share."""
