"""System logic: networks, fault trees, and the component lives and Boolean functions under both."""
