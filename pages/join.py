"""Join: a student's page in a class."""

from sagmodel.dashboard.layout.frame import bare_page
from sagmodel.dashboard.views.join import student

with bare_page("join", "Join a class"):
    student.draw()
