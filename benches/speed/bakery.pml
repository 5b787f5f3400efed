/* CAP is the highest ticket. A run that needs a higher one is cut, and shows no fault. */
bool choosing[N], cut;
byte number[N];
#define LOCALS byte k, mine
#define FIRST (_pid == 0 -> 1 : 0)
#define NEXT (k + 1 == _pid -> k + 2 : k + 1)

inline enter() {
  choosing[_pid] = true;
  do
  :: atomic { k < N -> mine = (number[k] > mine -> number[k] : mine); k++ }
  :: atomic { k == N && mine < CAP -> mine++; number[_pid] = mine; k = FIRST }; break
  :: atomic { k == N && mine == CAP -> cut = true }; false
  od;
  choosing[_pid] = false;
  do
  :: atomic { k == N -> k = 0; mine = 0 }; break
  :: k < N && !choosing[k] ->
     atomic { number[k] == 0 || number[k] > mine || (number[k] == mine && k > _pid) -> k = NEXT }
  od
}

inline leave() { number[_pid] = 0 }
