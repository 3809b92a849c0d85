"""What the views of all kinds are made of: a canvas, the forms of chart, and the `View` that gathers them."""
