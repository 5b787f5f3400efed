bool flag[2];
byte turn;
#define LOCALS byte other = 1 - _pid
#define cut false

inline enter() {
  flag[_pid] = true;
  do
  :: !flag[other] -> break
  :: else ->
     if
     :: turn == other -> flag[_pid] = false; turn != other; flag[_pid] = true
     :: else
     fi
  od
}

inline leave() { turn = other; flag[_pid] = false }
