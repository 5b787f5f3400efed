#define kind (_pid % 3 / 2)

inline pick() {
  if
  :: places[0] + places[1] == 0 && waiting[0] >= 2 && waiting[1] >= 1 -> places[0] = 2; places[1] = 1; asleep = 0
  :: else
  fi
}

inline meet() {
  assert(met[0] <= 2 && met[1] <= 1);
  if :: met[0] + met[1] == 3 -> met[0] = 0; met[1] = 0 :: else fi;
  pick()
}
