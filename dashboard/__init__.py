"""The Streamlit dashboard. It computes nothing: whatever it shows, a script can get from relcore."""
