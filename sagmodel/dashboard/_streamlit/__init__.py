"""Every use of Streamlit's insides. Nothing else may import them; see docs/streamlit.md."""
