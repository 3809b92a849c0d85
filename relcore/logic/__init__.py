"""System logic: networks, and the Boolean functions under them."""
