"""Every use of Streamlit's insides. Nothing else may import them.

Each patch says why it is needed, and checks at start-up that what it changes is as it expects. If
not, it is left out, and the server logs what will be worse. docs/how-to/develop.md says how to
raise Streamlit's version.
"""
