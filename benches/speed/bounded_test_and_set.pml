bool waiting[N], locked;
#define LOCALS byte k; bool key
#define cut false

inline enter() {
  atomic { waiting[_pid] = true; key = true };
  do
  :: waiting[_pid] && key -> atomic { key = locked; locked = true }
  :: else -> break
  od;
  atomic { waiting[_pid] = false; key = false; k = 1 }
}

/* k is the distance to the thread that is looked at. */
inline leave() {
  do
  :: atomic { k == N -> k = 0; locked = false }; break
  :: atomic { k < N && !waiting[(_pid + k) % N] -> k++ }
  :: else -> atomic { waiting[(_pid + k) % N] = false; k = 0 }; break
  od
}
