// Keeps Streamlit's grid from dropping what is typed quickly into a cell.
//
// The cell's editor starts a timer on every key. If the browser is busy, the timer of the last character runs only
// after Enter or Tab, and then closes the editor without the text. The editor has no use for the other keys, so they
// are kept from it. The text field still receives them.
if (!window.relcoreGuardsTyping) {
  window.relcoreGuardsTyping = true;
  const closingKeys = ["Enter", "Tab", "Escape"];
  const guard = (event) => {
    if (event.target.classList?.contains("gdg-input") && !closingKeys.includes(event.key)) {
      event.stopPropagation();
    }
  };
  document.addEventListener("keydown", guard, { capture: true });
}
