# Only the answers are copied, so that nothing else in this repository can change the rules.
set -- @FILES@
for file in "$@"; do
  mkdir -p "$GRADE_WORK/answers/$(dirname "$file")"
  if [ -f "$file" ] && [ ! -L "$file" ]; then cat "$file"; fi > "$GRADE_WORK/answers/$file"
done
if [ -d "$GRADE_WORK/pack" ]; then set -- --pack "$GRADE_WORK/pack" "$@"; fi
cd "$GRADE_WORK/answers"
