"""Join: a student's page in a class."""

from sagmodel.dashboard.frame import bare_page
from sagmodel.dashboard.views.student import student_page

with bare_page("join", "Join a class"):
    student_page()
