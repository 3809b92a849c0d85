"""The script that Streamlit runs for every page.

It must not lie beside a folder named `pages`: Streamlit would serve each file in that folder as a page of its own.
"""

from relcore.dashboard.app import main

main()
