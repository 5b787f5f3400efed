byte level[N], victim[N];
/* l counts the levels passed. */
#define LOCALS byte l, k
#define cut false
#define FIRST (_pid == 0 -> 1 : 0)
#define NEXT (k + 1 == _pid -> k + 2 : k + 1)

inline enter() {
  do
  :: atomic { l == N - 1 -> l = 0 }; break
  :: atomic { l < N - 1 -> l++; level[_pid] = l };
     atomic { victim[l] = _pid; k = FIRST };
     do
     :: atomic { level[k] < l && NEXT < N -> k = NEXT }
     :: atomic { level[k] < l && NEXT >= N -> k = 0 }; break
     :: atomic { level[k] >= l -> k = 0 };
        if
        :: atomic { victim[l] == _pid -> k = FIRST }
        :: victim[l] != _pid -> break
        fi
     od
  od
}

inline leave() { level[_pid] = 0 }
