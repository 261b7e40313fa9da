"""Files for people and other programs: HTML, Excel, LaTeX, LP and MPS."""
