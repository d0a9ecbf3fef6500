"""Turn a district into the arrays that the stages work on, and their result into a plan.

The stages handle one form of trip only: it leaves its school and then visits its stops. A morning
is put in that form by running time backward and transposing the travel times.

These words are used throughout the package:

- A *stop* is an index into `Problem.stops`, unless a district's `Stop` is clearly meant.
- An *approach* is a place together with one of the two ways that a bus may face there. A stop has
  an entry for each approach, and its *primary* entry stands for both.
- A *load* is the students, seats and wheelchairs of some riders, packed in one integer.
- A *kind* is a type of bus, as an index into `Problem.kinds`.
- A *group* is a set of schools that may share trips, and a *member* is a school's index in it.
- A stop's *twin* is the stop that has the same students in the other period.
"""
