"""A class that plays one side of a game together, round after round.

Examples
--------
>>> import sagmodel
>>> from sagmodel.classroom.marks import even_spread
>>> from sagmodel.classroom.rounds import Classroom
>>> from sagmodel.classroom.sides import SEARCHER
>>> solution = sagmodel.solve(sagmodel.preset("paper-4.1-tc2"))
>>> classroom = Classroom("12345", SEARCHER, solution, note="")
>>> classroom.join("Ada's secret key", "Ada")
>>> serial = classroom.round.serial
>>> classroom.keep_draft("Ada's secret key", serial, even_spread(solution.game))
>>> classroom.send("Ada's secret key", serial)
>>> classroom.reveal(serial)
>>> first = classroom.round.result.ranking[0]
>>> print(first.player.nickname, SEARCHER.exposure_text(first.standing.score))
Ada 1.217
"""
