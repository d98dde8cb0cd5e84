"""Checks that a set of boxes holds every state that a disc can reach among fixed shapes.

`closure` is the checker. `flight`, `sliding` and `impact` are the laws of the model, in the arithmetic of
`intervals`, on the `tracks` that the shapes leave to the disc's centre. The manual's page on the model has
the mathematics.
"""
