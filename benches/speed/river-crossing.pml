#define kind (_pid % 2)

inline pick() {
  if
  :: places[0] + places[1] == 0 && waiting[0] >= 4 -> places[0] = 4; asleep = 0
  :: places[0] + places[1] == 0 && waiting[0] < 4 && waiting[1] >= 4 -> places[1] = 4; asleep = 0
  :: places[0] + places[1] == 0 && waiting[0] / 2 == 1 && waiting[1] / 2 == 1 -> places[0] = 2; places[1] = 2; asleep = 0
  :: else
  fi
}

inline meet() {
  if
  :: places[0] + places[1] == 0 -> assert(met[0] + met[1] == 4 && met[0] % 2 == 0); met[0] = 0; met[1] = 0; pick()
  :: else
  fi
}
