bool flag[2];
byte turn;
#define LOCALS byte other = 1 - _pid
#define cut false

inline enter() {
  flag[_pid] = true;
  turn = other;
  do
  :: !flag[other] -> break
  :: else -> if :: turn != other -> break :: else fi
  od
}

inline leave() { flag[_pid] = false }
