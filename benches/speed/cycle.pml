/* Follows each lock's model, which defines LOCALS, enter() and leave(). N is the number of threads.
 *
 * The models take one step per shared access, as grade does. Local work is merged into those steps,
 * and a dead local is cleared, so that Spin stores as few states as it can. */
byte inside;
bool trying; /* thread 0 is in its entry code */

active [N] proctype thread() {
  LOCALS;
  do
  :: break /* stays in the remainder for good */
  :: trying = trying || _pid == 0;
     enter();
     atomic { inside++; assert(inside == 1); trying = trying && _pid != 0 };
     inside--;
     leave()
  od
}

#ifdef LIVE
ltl starvation_freedom { [] (trying -> <> (!trying || cut)) }
#endif
