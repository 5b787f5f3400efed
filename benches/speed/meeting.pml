/* A monitor at which N threads of two kinds meet once. The problem's own file takes the place of the next comment.
   All from a lock to its unlock or wait is one step, and a sleeper may wake for no reason. */
byte waiting[2], places[2], met[2], finished;
short asleep;
hidden short rest, sleepers;
#define own (1 << _pid)

/* PROBLEM */

inline look() {
  if
  :: places[kind] == 0 -> asleep = asleep | own
  :: else -> places[kind]--; waiting[kind]--; met[kind]++; meet(); finished++; is_done = true
  fi;
  /* Nobody is left asleep when no other thread has a step to take. */
  sleepers = 0; rest = asleep;
  do :: rest > 0 -> sleepers++; rest = rest & (rest - 1) :: else -> break od;
  assert(sleepers == 0 || sleepers + finished < N)
}

active [N] proctype thread() {
  bool is_done;
  d_step { waiting[kind]++; pick(); look() };
  do
  :: d_step { !is_done && !(asleep & own) -> look() }
  :: d_step { asleep & own -> asleep = asleep & ~own }
  od
}
