# Clones URL or URL#TAG.
fetch() {
  case "$1" in
    *'#'*) git clone --quiet --depth 1 --branch "${1##*#}" -- "${1%#*}" "$2" ;;
    *) git clone --quiet --depth 1 -- "$1" "$2" ;;
  esac
}
grade_url="${GRADE_REPOSITORY:-@GRADE@}"
pack_url="${GRADE_PACK_REPOSITORY:-@PACK@}"
if [ -z "$grade_url" ]; then
  echo "Set the CI variable GRADE_REPOSITORY to the URL of a Git repository of grade." >&2
  exit 2
fi
if @NEEDS_PACK@ && [ -z "$pack_url" ]; then
  echo "Set the CI variable GRADE_PACK_REPOSITORY to the URL of the course's pack." >&2
  exit 2
fi
fetch "$grade_url" "$GRADE_WORK/source"
if [ -n "$pack_url" ]; then fetch "$pack_url" "$GRADE_WORK/pack"; fi
